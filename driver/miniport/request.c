/* Where OID requests enter: from NDIS on its three paths, and from the control device. No lock is held on entry. */
#include "miniport.h"

_IRQL_requires_(DISPATCH_LEVEL)
_Requires_lock_held_(Adapter->Lock)
static BOOLEAN IsReady(_In_ const ADAPTER *Adapter)
{
    ULONG State = AdapterState(Adapter);

    return State == NDISOID_LAB_RUNNING || State == NDISOID_LAB_PAUSED;
}

/*
 * The power OIDs may not be failed, nobody would send an undo or the end of an interception again, and the state must
 * stay readable while it explains a refusal.
 */
_IRQL_requires_(DISPATCH_LEVEL)
_Requires_lock_held_(Adapter->Lock)
static BOOLEAN CanServe(_In_ const ADAPTER *Adapter, _In_ const NDIS_OID_REQUEST *Request)
{
    NDIS_OID Oid = Request->DATA.Oid;

    if (IsReady(Adapter))
        return TRUE;
    return Oid == OID_PNP_SET_POWER || Oid == OID_PNP_QUERY_POWER || ControlIsUndo(Adapter->Target, Request) ||
           Oid == OID_LAB_INTERCEPT || (Oid == OID_LAB_STATE && !Adapter->Removed);
}

/* The id that a synchronous request carries in its buffer, which then starts after it, or NULL. Any IRQL. */
static PVOID TakeTag(_In_ const NDIS_OID_REQUEST *Request, _Inout_ OID_BUFFER *Buffer)
{
    PVOID Tag = NULL;

    if (Request->DATA.Oid == OID_LAB_DEFERRED_ECHO && Request->RequestType == NdisRequestMethod &&
        Request->DATA.METHOD_INFORMATION.MethodId == NDISOID_LAB_METHOD_TAGGED && Buffer->InputLength >= sizeof(Tag) &&
        Buffer->OutputLength >= sizeof(Tag)) {
        RtlCopyMemory(&Tag, Buffer->Data, sizeof(Tag));
        Buffer->Data += sizeof(Tag);
        Buffer->InputLength -= sizeof(Tag);
        Buffer->OutputLength -= sizeof(Tag);
    }
    return Tag;
}

/* Nothing is held on the synchronous path or through a reset, and an undo must reach the adapter itself. */
_IRQL_requires_(DISPATCH_LEVEL)
_Requires_lock_held_(Adapter->Lock)
static const INTERCEPTION *InterceptionOf(_In_ ADAPTER *Adapter, _In_ const OID_CALL *Call)
{
    if (Call->Path == NDISOID_PATH_SYNCHRONOUS || !IsReady(Adapter) || ControlIsUndo(Adapter->Target, Call->Request))
        return NULL;
    return InterceptFind(Adapter, OidServedAs(Call->Request));
}

_Use_decl_annotations_
VOID RequestStoreAnswer(NDIS_OID_REQUEST *Request, const OID_BUFFER *Buffer, NDIS_STATUS Status)
{
    OidBufferStoreCounts(Request, Buffer);
    /* Every structure that this adapter takes is at its first revision. */
    if (Status == NDIS_STATUS_SUCCESS && Request->RequestType == NdisRequestSetInformation)
        Request->SupportedRevision = 1;
}

_IRQL_requires_max_(DISPATCH_LEVEL)
static NDIS_STATUS Serve(_Inout_ ADAPTER *Adapter, _Inout_ NDIS_OID_REQUEST *Request, _In_ ULONG Path)
{
    LIST_ENTRY Ended;
    OID_CALL Call = {.Request = Request, .Buffer = OidBufferOf(Request), .Path = Path, .Ended = &Ended};
    NDIS_STATUS Status = NDIS_STATUS_NOT_ACCEPTED;
    const INTERCEPTION *Interception;
    NOTICE *Notice = NULL;
    ULONG DelayMs = 0;
    KIRQL Irql;

    InitializeListHead(&Ended);
    Call.Buffer.BytesRead = 0;
    Call.Buffer.BytesWritten = 0;
    Call.Buffer.BytesNeeded = 0;
    Call.RequestId = Path == NDISOID_PATH_SYNCHRONOUS ? TakeTag(Request, &Call.Buffer) : Request->RequestId;

    KeAcquireSpinLock(&Adapter->Lock, &Irql);
    Call.Irql = Irql;
    Adapter->Requests[Path]++;
    Interception = InterceptionOf(Adapter, &Call);
    if (Interception != NULL) {
        Notice = InterceptHold(Adapter, Interception, Request, Path);
        Status = Notice != NULL ? NDIS_STATUS_PENDING : NDIS_STATUS_RESOURCES;
    } else if (CanServe(Adapter, Request)) {
        Status = FaultDispatch(Adapter, &Call, &DelayMs);
    }
    RequestStoreAnswer(Request, &Call.Buffer, Status);
    /* No request may stay pending through a reset, and no timer may run in low power. */
    if (DelayMs != 0 && IsReady(Adapter) && DelayCompletion(Adapter, Request, Path, Status, DelayMs) != NULL)
        Status = NDIS_STATUS_PENDING;
    KeReleaseSpinLock(&Adapter->Lock, Irql);

    if (Notice != NULL)
        InterceptAnnounce(Notice);
    DelayCompleteAll(Adapter, &Ended);
    return Status;
}

/*
 * Up to DISPATCH_LEVEL, beside anything but halt. It cannot pend or abort: no handler returns either status, and
 * this path is never intercepted, delayed or aborted by a fault.
 */
_Use_decl_annotations_
NDIS_STATUS MiniportSynchronousOidRequest(NDIS_HANDLE MiniportAdapterContext, NDIS_OID_REQUEST *OidRequest)
{
    return Serve(MiniportAdapterContext, OidRequest, NDISOID_PATH_SYNCHRONOUS);
}

/* PASSIVE_LEVEL. */
_Use_decl_annotations_
NDIS_STATUS MiniportOidRequest(NDIS_HANDLE MiniportAdapterContext, PNDIS_OID_REQUEST OidRequest)
{
    /* Read first: a delayed request can be complete, and freed, when Serve returns. */
    BOOLEAN ChangesPower = OidRequest->DATA.Oid == OID_PNP_SET_POWER;
    NDIS_STATUS Status = Serve(MiniportAdapterContext, OidRequest, NDISOID_PATH_REGULAR);

    if (ChangesPower)
        DelayFlush(MiniportAdapterContext, NDIS_STATUS_REQUEST_ABORTED);
    return Status;
}

/* This and the rest: up to DISPATCH_LEVEL. */
_Use_decl_annotations_
NDIS_STATUS MiniportDirectOidRequest(NDIS_HANDLE MiniportAdapterContext, PNDIS_OID_REQUEST OidRequest)
{
    return Serve(MiniportAdapterContext, OidRequest, NDISOID_PATH_DIRECT);
}

_Use_decl_annotations_
VOID MiniportCancelOidRequest(NDIS_HANDLE MiniportAdapterContext, PVOID RequestId)
{
    DelayCancel(MiniportAdapterContext, FALSE, NDISOID_PATH_REGULAR, RequestId);
}

_Use_decl_annotations_
VOID MiniportCancelDirectOidRequest(NDIS_HANDLE MiniportAdapterContext, PVOID RequestId)
{
    DelayCancel(MiniportAdapterContext, FALSE, NDISOID_PATH_DIRECT, RequestId);
}

/* NDIS does not serialise these with its own regular requests; the adapter's lock makes that harmless. */
_Use_decl_annotations_
NDIS_STATUS MiniportSendFromControl(PVOID Context, ULONG Path, NDIS_OID_REQUEST *Request)
{
    ADAPTER *Adapter = Context;

    Request->RequestHandle = Adapter->Target;
    if (Path == NDISOID_PATH_SYNCHRONOUS)
        return MiniportSynchronousOidRequest(Adapter, Request);
    return Serve(Adapter, Request, Path);
}

_Use_decl_annotations_
VOID MiniportCancelFromControl(PVOID Context, ULONG Path, PVOID RequestId)
{
    DelayCancel(Context, TRUE, Path, RequestId);
}
