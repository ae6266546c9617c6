/* Requests that a fault or an interception holds back: the only ones that this adapter pends. */
#include "miniport.h"

#define TICKS_PER_MS 10000ULL

_IRQL_requires_(DISPATCH_LEVEL)
_Requires_lock_held_(Adapter->Lock)
static VOID ArmTimer(_In_ const ADAPTER *Adapter, _In_ ULONG64 Now)
{
    ULONG64 Due;
    LARGE_INTEGER Relative;

    if (IsListEmpty(&Adapter->Delayed))
        return;
    Due = CONTAINING_RECORD(Adapter->Delayed.Flink, DELAYED, Link)->Due;
    Relative.QuadPart = Due > Now ? -(LONGLONG)(Due - Now) : -1;
    NdisSetTimerObject(Adapter->DelayTimer, Relative, 0, NULL);
}

_Use_decl_annotations_
DELAYED *DelayCompletion(ADAPTER *Adapter, NDIS_OID_REQUEST *Request, ULONG Path, NDIS_STATUS Status, ULONG DelayMs)
{
    DELAYED *Delayed = ControlAllocate(sizeof(*Delayed));
    ULONG64 Now = KeQueryUnbiasedInterruptTime();
    LIST_ENTRY *Before = Adapter->Delayed.Blink;

    if (Delayed == NULL)
        return NULL;
    Delayed->Request = Request;
    Delayed->Path = Path;
    Delayed->Status = Status;
    Delayed->Due = Now + DelayMs * TICKS_PER_MS;
    while (Before != &Adapter->Delayed && CONTAINING_RECORD(Before, DELAYED, Link)->Due > Delayed->Due)
        Before = Before->Blink;
    InsertHeadList(Before, &Delayed->Link);
    ArmTimer(Adapter, Now);
    return Delayed;
}

_Use_decl_annotations_
VOID DelayEnd(DELAYED *Delayed, NDIS_STATUS Status, LIST_ENTRY *Ended)
{
    Delayed->Status = Status;
    RemoveEntryList(&Delayed->Link);
    InsertTailList(Ended, &Delayed->Link);
}

/* With the adapter's lock held. A request that ends early keeps its effect, but gives no answer. */
_IRQL_requires_(DISPATCH_LEVEL)
static VOID EndEarly(_Inout_ DELAYED *Delayed, _In_ NDIS_STATUS Status, _Inout_ LIST_ENTRY *Ended)
{
    OID_BUFFER Buffer = OidBufferOf(Delayed->Request);

    Buffer.BytesRead = 0;
    Buffer.BytesWritten = 0;
    Buffer.BytesNeeded = 0;
    OidBufferStore(Delayed->Request, &Buffer);
    DelayEnd(Delayed, Status, Ended);
}

_Use_decl_annotations_
VOID DelayCompleteAll(const ADAPTER *Adapter, LIST_ENTRY *Ended)
{
    while (!IsListEmpty(Ended)) {
        DELAYED *Delayed = CONTAINING_RECORD(RemoveHeadList(Ended), DELAYED, Link);

        if (IsFromControl(Adapter, Delayed->Request))
            ControlCompleteRequest(Delayed->Request, Delayed->Status);
        else if (Delayed->Path == NDISOID_PATH_DIRECT)
            NdisMDirectOidRequestComplete(Adapter->Handle, Delayed->Request, Delayed->Status);
        else
            NdisMOidRequestComplete(Adapter->Handle, Delayed->Request, Delayed->Status);
        ControlFree(Delayed);
    }
}

/* DISPATCH_LEVEL. Takes the lock. */
_Use_decl_annotations_
VOID DelayTimerFired(PVOID SystemSpecific1, PVOID FunctionContext, PVOID SystemSpecific2, PVOID SystemSpecific3)
{
    ADAPTER *Adapter = FunctionContext;
    ULONG64 Now = KeQueryUnbiasedInterruptTime();
    LIST_ENTRY Ended;
    KIRQL Irql;

    UNREFERENCED_PARAMETER(SystemSpecific1);
    UNREFERENCED_PARAMETER(SystemSpecific2);
    UNREFERENCED_PARAMETER(SystemSpecific3);

    InitializeListHead(&Ended);
    KeAcquireSpinLock(&Adapter->Lock, &Irql);
    while (!IsListEmpty(&Adapter->Delayed) && CONTAINING_RECORD(Adapter->Delayed.Flink, DELAYED, Link)->Due <= Now) {
        LIST_ENTRY *Link = RemoveHeadList(&Adapter->Delayed);
        InsertTailList(&Ended, Link);
    }
    ArmTimer(Adapter, Now);
    KeReleaseSpinLock(&Adapter->Lock, Irql);
    DelayCompleteAll(Adapter, &Ended);
}

_Use_decl_annotations_
VOID DelayCancel(ADAPTER *Adapter, BOOLEAN FromControl, ULONG Path, PVOID RequestId)
{
    LIST_ENTRY Ended;
    KIRQL Irql;

    InitializeListHead(&Ended);
    KeAcquireSpinLock(&Adapter->Lock, &Irql);
    for (LIST_ENTRY *Link = Adapter->Delayed.Flink; Link != &Adapter->Delayed;) {
        DELAYED *Delayed = CONTAINING_RECORD(Link, DELAYED, Link);
        Link = Link->Flink;
        if (Delayed->Request->RequestId == RequestId && Delayed->Path == Path &&
            IsFromControl(Adapter, Delayed->Request) == FromControl)
            EndEarly(Delayed, NDIS_STATUS_REQUEST_ABORTED, &Ended);
    }
    KeReleaseSpinLock(&Adapter->Lock, Irql);
    DelayCompleteAll(Adapter, &Ended);
}

_Use_decl_annotations_
VOID DelayFlush(ADAPTER *Adapter, NDIS_STATUS Status)
{
    LIST_ENTRY Ended;
    KIRQL Irql;

    InitializeListHead(&Ended);
    KeAcquireSpinLock(&Adapter->Lock, &Irql);
    while (!IsListEmpty(&Adapter->Delayed))
        EndEarly(CONTAINING_RECORD(Adapter->Delayed.Flink, DELAYED, Link), Status, &Ended);
    NdisCancelTimerObject(Adapter->DelayTimer);
    KeReleaseSpinLock(&Adapter->Lock, Irql);
    DelayCompleteAll(Adapter, &Ended);
}
