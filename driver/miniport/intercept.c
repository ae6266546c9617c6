/*
 * Interception, as ndisoid_lab.h describes it. A held request is a delayed one that has not been served, so the timer,
 * a cancel, a reset, sleep and removal end it as they end any other, and only one of them or its answer can.
 */
#include "miniport.h"

struct NOTICE {
    CONTROL_TARGET *Target; /* referenced */
    PVOID RequestId;
    ULONG Length; /* of Held and the input after it */
    NDISOID_LAB_HELD Held;
};

C_ASSERT(sizeof(NDISOID_LAB_HELD) + NDISOID_LAB_MAX_HELD_DATA <= NDISOID_MAX_INDICATION_DATA);

_Use_decl_annotations_
INTERCEPTION *InterceptFind(ADAPTER *Adapter, NDIS_OID Oid)
{
    for (ULONG Index = 0; Index < NDISOID_LAB_MAX_INTERCEPTS; Index++) {
        if (Adapter->Interceptions[Index].Oid == Oid && Adapter->Interceptions[Index].Owner != 0)
            return &Adapter->Interceptions[Index];
    }
    return NULL;
}

/* Also aborts the requests that it holds. */
_IRQL_requires_(DISPATCH_LEVEL)
_Requires_lock_held_(Adapter->Lock)
static VOID Remove(_Inout_ ADAPTER *Adapter, _Inout_ INTERCEPTION *Interception, _Inout_ LIST_ENTRY *Ended)
{
    for (LIST_ENTRY *Link = Adapter->Delayed.Flink; Link != &Adapter->Delayed;) {
        DELAYED *Held = CONTAINING_RECORD(Link, DELAYED, Link);
        Link = Link->Flink;
        if (Held->Owner == Interception->Owner && OidServedAs(Held->Request) == Interception->Oid)
            DelayEnd(Held, NDIS_STATUS_REQUEST_ABORTED, Ended);
    }
    Interception->Owner = 0;
}

_Use_decl_annotations_
NDIS_STATUS LabIntercept(ADAPTER *Adapter, OID_CALL *Call)
{
    CONTROL_SENDER Sender = ControlSenderOf(Call->Request);
    NDISOID_LAB_INTERCEPT Wanted;
    INTERCEPTION *Existing;

    if (!OidBufferRead(&Call->Buffer, &Wanted, sizeof(Wanted)))
        return NDIS_STATUS_INVALID_LENGTH;
    if (!FaultCanTouch(Wanted.Oid) || Wanted.Oid == OID_GEN_RSS_SET_INDIRECTION_TABLE_ENTRIES ||
        Wanted.TimeoutMs > NDISOID_LAB_MAX_DELAY_MS)
        return NDIS_STATUS_INVALID_DATA;
    if (Wanted.TimeoutMs > NDISOID_LAB_MAX_SAFE_DELAY_MS && !Sender.Unsafe)
        return NDIS_STATUS_NOT_SUPPORTED;

    Existing = InterceptFind(Adapter, Wanted.Oid);
    if (Wanted.TimeoutMs == 0) {
        if (Existing != NULL && Existing->Owner == Sender.Id)
            Remove(Adapter, Existing, Call->Ended);
        return NDIS_STATUS_SUCCESS;
    }
    /* InterceptForgetHandle may have come and gone already. */
    if (Existing != NULL || Sender.Closed)
        return NDIS_STATUS_INVALID_STATE;

    for (ULONG Index = 0; Index < NDISOID_LAB_MAX_INTERCEPTS; Index++) {
        if (Adapter->Interceptions[Index].Owner == 0) {
            Adapter->Interceptions[Index] = (INTERCEPTION){Sender.Id, Wanted.Oid, Wanted.TimeoutMs, Call->RequestId};
            return NDIS_STATUS_SUCCESS;
        }
    }
    return NDIS_STATUS_RESOURCES;
}

/* Takes the lock. */
_Use_decl_annotations_
VOID InterceptForgetHandle(PVOID Context, ULONG HandleId)
{
    ADAPTER *Adapter = Context;
    LIST_ENTRY Ended;
    KIRQL Irql;

    InitializeListHead(&Ended);
    KeAcquireSpinLock(&Adapter->Lock, &Irql);
    for (ULONG Index = 0; Index < NDISOID_LAB_MAX_INTERCEPTS; Index++) {
        if (Adapter->Interceptions[Index].Owner == HandleId)
            Remove(Adapter, &Adapter->Interceptions[Index], &Ended);
    }
    KeReleaseSpinLock(&Adapter->Lock, Irql);
    DelayCompleteAll(Adapter, &Ended);
}

/* Any IRQL. */
static ULONG WireTypeOf(_In_ const NDIS_OID_REQUEST *Request)
{
    switch (Request->RequestType) {
    case NdisRequestSetInformation:
        return NDISOID_TYPE_SET;
    case NdisRequestMethod:
        return NDISOID_TYPE_METHOD;
    case NdisRequestQueryStatistics:
        return NDISOID_TYPE_STATISTICS;
    default:
        return NDISOID_TYPE_QUERY;
    }
}

/* The notice stands alone: once the lock is released, the request can end, and the adapter can then be halted. */
_Use_decl_annotations_
NOTICE *InterceptHold(ADAPTER *Adapter, const INTERCEPTION *Interception, NDIS_OID_REQUEST *Request, ULONG Path)
{
    OID_BUFFER Buffer = OidBufferOf(Request);
    ULONG Length = Buffer.InputLength < NDISOID_LAB_MAX_HELD_DATA ? Buffer.InputLength : NDISOID_LAB_MAX_HELD_DATA;
    NOTICE *Notice = ControlAllocate(sizeof(*Notice) + Length);
    DELAYED *Held;

    if (Notice == NULL)
        return NULL;
    Held = DelayCompletion(Adapter, Request, Path, NDIS_STATUS_REQUEST_ABORTED, Interception->TimeoutMs);
    if (Held == NULL) {
        ControlFree(Notice);
        return NULL;
    }
    Held->Owner = Interception->Owner;
    Held->Ticket = ++Adapter->LastTicket;

    ControlReferenceTarget(Adapter->Target);
    Notice->Target = Adapter->Target;
    Notice->RequestId = Interception->RequestId;
    Notice->Length = (ULONG)sizeof(Notice->Held) + Length;
    Notice->Held = (NDISOID_LAB_HELD){
        .Ticket = Held->Ticket,
        .Type = WireTypeOf(Request),
        .Path = Path,
        .Port = Request->PortNumber,
        .MethodId = Request->RequestType == NdisRequestMethod ? Request->DATA.METHOD_INFORMATION.MethodId : 0,
        .InputLength = Buffer.InputLength,
        .OutputLength = Buffer.OutputLength,
    };
    if (Length != 0)
        RtlCopyMemory(&Notice->Held + 1, Buffer.Data, Length);
    return Notice;
}

_Use_decl_annotations_
VOID InterceptAnnounce(NOTICE *Notice)
{
    NDIS_STATUS_INDICATION Indication = {
        .StatusCode = NDIS_STATUS_LAB_HELD,
        .DestinationHandle = Notice->Target,
        .RequestId = Notice->RequestId,
        .StatusBuffer = &Notice->Held,
        .StatusBufferSize = Notice->Length,
    };

    ControlIndicateStatus(Notice->Target, &Indication);
    ControlReleaseTarget(Notice->Target);
    ControlFree(Notice);
}

_IRQL_requires_(DISPATCH_LEVEL)
_Requires_lock_held_(Adapter->Lock)
static DELAYED *FindHeld(_In_ ADAPTER *Adapter, _In_ ULONG Owner, _In_ ULONG Ticket)
{
    for (LIST_ENTRY *Link = Adapter->Delayed.Flink; Link != &Adapter->Delayed; Link = Link->Flink) {
        DELAYED *Held = CONTAINING_RECORD(Link, DELAYED, Link);
        if (Held->Owner == Owner && Held->Ticket == Ticket)
            return Held;
    }
    return NULL;
}

_Use_decl_annotations_
NDIS_STATUS LabAnswer(ADAPTER *Adapter, OID_CALL *Call)
{
    CONTROL_SENDER Sender = ControlSenderOf(Call->Request);
    NDISOID_LAB_ANSWER Answer;
    NDIS_STATUS Status;
    OID_CALL Resumed;
    DELAYED *Held;
    UCHAR *Data;

    if (!OidBufferRead(&Call->Buffer, &Answer, sizeof(Answer)) ||
        !OidBufferHolds(&Call->Buffer, (ULONG64)sizeof(Answer) + Answer.Fault.DataLength))
        return NDIS_STATUS_INVALID_LENGTH;
    if (Answer.Fault.DataLength > NDISOID_LAB_MAX_HELD_DATA)
        return NDIS_STATUS_INVALID_DATA;
    Held = FindHeld(Adapter, Sender.Id, Answer.Ticket);
    if (Held == NULL)
        return NDIS_STATUS_INVALID_STATE;

    Data = Call->Buffer.Data + sizeof(Answer);
    Answer.Fault.Oid = OidServedAs(Held->Request);
    Answer.Fault.DelayMs = 0;
    Status = FaultCheck(&Answer.Fault, Data, Sender.Unsafe);
    if (Status != NDIS_STATUS_SUCCESS)
        return Status;

    /* Its counts are still zero. */
    Resumed = (OID_CALL){
        .Request = Held->Request,
        .Buffer = OidBufferOf(Held->Request),
        .RequestId = Held->Request->RequestId,
        .Path = Held->Path,
        .Irql = Call->Irql,
        .Ended = Call->Ended,
    };
    Status = FaultApply(Adapter, &Resumed, &Answer.Fault, Data, Sender.Unsafe);
    RequestStoreAnswer(Held->Request, &Resumed.Buffer, Status);
    DelayEnd(Held, Status, Call->Ended);
    Call->Buffer.BytesRead += Answer.Fault.DataLength;
    return NDIS_STATUS_SUCCESS;
}
