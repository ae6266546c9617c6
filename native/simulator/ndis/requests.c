/* Where OID requests enter NDIS, and the synchronous path, which goes straight on to the miniport. */
#include <stdlib.h>

#include "request.h"

/* An unbind waits for every call on its binding, so it would wait for a thread that was suspended in one. */
static SIM_ADAPTER *Enter(NDIS_HANDLE Binding, const char *Function)
{
    if (SimThread.Frame.Irql == PASSIVE_LEVEL && SimThread.Frame.Mutexes == 0 && !SimThread.IsWorker)
        SimStop("SuspendableRequest", "%s was called on a user's thread, outside a critical region", Function);
    return SimAdapterFromBinding(Binding, Function);
}

/* Counts the request as one that the protocol has not had back. */
static SIM_ADAPTER *Admit(NDIS_HANDLE Binding, const NDIS_OID_REQUEST *Request, const char *Function)
{
    static const USHORT sizes[] = {NDIS_SIZEOF_OID_REQUEST_REVISION_1, NDIS_SIZEOF_OID_REQUEST_REVISION_2, 0};
    SIM_ADAPTER *adapter = Enter(Binding, Function);
    SimCheckHeader(&Request->Header, NDIS_OBJECT_TYPE_OID_REQUEST, sizes, Function);
    if (Request->RequestHandle != Binding)
        SimStop("RequestHandle", "%s was given a request whose RequestHandle is not the binding", Function);
    if (AtomicLoad(&adapter->Asleep))
        SimStop("OidInLowPower", "%s was called while the adapter slept", Function);
    AtomicAdd(&adapter->Binding.Requests, 1);
    return adapter;
}

NDIS_STATUS SimCallSynchronously(SIM_ADAPTER *Adapter, PNDIS_OID_REQUEST Request)
{
    NDIS_STATUS status;
    if (Adapter->Miniport->Handlers.SynchronousOidRequestHandler == NULL)
        return NDIS_STATUS_NOT_SUPPORTED;
    SIM_GUARD guard;
    SimGuardBuffer(Request, &guard);
    SIM_CALL_MINIPORT(Adapter, status =, SynchronousOidRequestHandler, Request);
    SimUnguardBuffer(Request, &guard);
    if (status == NDIS_STATUS_PENDING)
        SimStop("SynchronousOidStatus", "the synchronous handler returned NDIS_STATUS_PENDING");
    if (status == NDIS_STATUS_REQUEST_ABORTED)
        SimViolationBy(SIM_FOREIGN_MINIPORT, "SynchronousOidStatus",
                       "the synchronous handler returned NDIS_STATUS_REQUEST_ABORTED");
    return status;
}

/* Why NDIS keeps a request from the miniport, or success. */
static NDIS_STATUS Refusal(SIM_ADAPTER *Adapter, BOOLEAN Resetting, BOOLEAN HasPath)
{
    NDIS_STATUS status = SimShouldFail()                 ? NDIS_STATUS_RESOURCES
                         : AtomicLoad(&Adapter->Stopped) ? NDIS_STATUS_ADAPTER_REMOVED
                         : Resetting                     ? NDIS_STATUS_RESET_IN_PROGRESS
                         : !HasPath                      ? NDIS_STATUS_NOT_SUPPORTED
                                                         : NDIS_STATUS_SUCCESS;
    if (status != NDIS_STATUS_SUCCESS)
        AtomicAdd(&Adapter->NdisAnswers, 1);
    return status;
}

NDIS_STATUS NdisSynchronousOidRequest(NDIS_HANDLE Binding, PNDIS_OID_REQUEST Request)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    SIM_ADAPTER *adapter = Admit(Binding, Request, __func__);
    if (Request->RequestId != NULL || Request->Timeout != 0 || Request->RequestType == NdisRequestQueryStatistics)
        SimStop("SynchronousRequest", "a synchronous request has a RequestId, a Timeout or the statistics type");
    BOOLEAN move = SimIsRssMove(Request);
    NDIS_STATUS status = Refusal(adapter, FALSE,
                                 adapter->Miniport->Handlers.SynchronousOidRequestHandler != NULL &&
                                     (move || adapter->Reading.Synchronous == SIM_PASSES_ANY));
    if (status == NDIS_STATUS_SUCCESS)
        status = SimCallSynchronously(adapter, Request);
    if (status == NDIS_STATUS_SUCCESS && move)
        SimNoteRssMoves(adapter, Request);
    AtomicAdd(&adapter->Binding.Requests, -1);
    return status;
}

static BOOLEAN IsDocumentedAsDirect(NDIS_OID Oid)
{
    switch (Oid) {
    case OID_NDK_STATISTICS:
    case OID_GFT_COUNTER_VALUES:
    case OID_GFT_STATISTICS:
    case OID_GFT_ADD_FLOW_ENTRIES:
    case OID_GFT_DELETE_FLOW_ENTRIES:
    case OID_GFT_ACTIVATE_FLOW_ENTRIES:
    case OID_GFT_DEACTIVATE_FLOW_ENTRIES:
    case OID_GFT_FLOW_ENTRY_PARAMETERS:
    case OID_TCP_TASK_IPSEC_OFFLOAD_V2_ADD_SA:
    case OID_TCP_TASK_IPSEC_OFFLOAD_V2_ADD_SA_EX:
    case OID_TCP_TASK_IPSEC_OFFLOAD_V2_DELETE_SA:
    case OID_TCP_TASK_IPSEC_OFFLOAD_V2_UPDATE_SA:
        return TRUE;
    default:
        return FALSE;
    }
}

/* NDIS keeps the filters and converts RSSv1 sets, so those are serialized whichever way they are sent. */
static BOOLEAN StaysDirect(const SIM_ADAPTER *Adapter, NDIS_OID Oid)
{
    return !SimIsFilterOid(Oid) && Oid != OID_GEN_RECEIVE_SCALE_PARAMETERS &&
           (Adapter->Reading.Direct == SIM_PASSES_ANY || IsDocumentedAsDirect(Oid));
}

static BOOLEAN HasDirectPath(const SIM_ADAPTER *Adapter, NDIS_OID Oid)
{
    if (Adapter->Binding.Protocol->Handlers.DirectOidRequestCompleteHandler == NULL)
        return FALSE;
    if (!IsDocumentedAsDirect(Oid) && Adapter->Reading.Direct != SIM_PASSES_ANY)
        return Adapter->Reading.Direct == SIM_PASSES_REGULAR;
    return Adapter->Miniport->Handlers.DirectOidRequestHandler != NULL;
}

static NDIS_STATUS Submit(SIM_ADAPTER *Adapter, PNDIS_OID_REQUEST Original, BOOLEAN Direct, SIM_OPERATION *Own)
{
    BOOLEAN set = Original->RequestType == NdisRequestSetInformation;
    BOOLEAN changesFilter = set && Own == NULL && SimIsFilterOid(Original->DATA.Oid);
    BOOLEAN counter = SimIsCounterQuery(Adapter, Original);
    SIM_REQUEST *request = malloc(sizeof(*request) + (changesFilter ? 2 * sizeof(SIM_FILTER) : 0) +
                                  (counter ? sizeof(NDIS_STATISTICS_INFO) : 0));
    if (request == NULL)
        return NDIS_STATUS_RESOURCES;
    *request = (SIM_REQUEST){
        .Original = Original,
        .Adapter = Adapter,
        .SentDirect = Direct,
        .Serialized = !Direct || counter || !StaysDirect(Adapter, Original->DATA.Oid),
        .ChangesFilter = changesFilter,
        .ConvertsRss = set && Original->DATA.Oid == OID_GEN_RECEIVE_SCALE_PARAMETERS && SimHasRssV2(Adapter) &&
                       SimIsForNativeRss(Adapter, Original),
        .Own = Own,
        .Filters = (SIM_FILTER *)(request + 1),
        .Statistics = counter ? memset(request + 1, 0, sizeof(NDIS_STATISTICS_INFO)) : NULL,
    };
    memcpy(&request->Clone, Original, min(Original->Header.Size, sizeof(*Original)));
    SimPoison(request->Clone.MiniportReserved, sizeof(request->Clone.MiniportReserved));
    return SimSubmit(request);
}

static NDIS_STATUS SubmitForProtocol(SIM_ADAPTER *Adapter, PNDIS_OID_REQUEST Request, BOOLEAN Direct)
{
    NDIS_STATUS status =
        Refusal(Adapter, AtomicLoad(&Adapter->InReset) != 0, !Direct || HasDirectPath(Adapter, Request->DATA.Oid));
    if (status == NDIS_STATUS_SUCCESS)
        status = Submit(Adapter, Request, Direct, NULL);
    if (status != NDIS_STATUS_PENDING)
        AtomicAdd(&Adapter->Binding.Requests, -1);
    return status;
}

NDIS_STATUS NdisOidRequest(NDIS_HANDLE Binding, PNDIS_OID_REQUEST Request)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    return SubmitForProtocol(Admit(Binding, Request, __func__), Request, FALSE);
}

NDIS_STATUS NdisDirectOidRequest(NDIS_HANDLE Binding, PNDIS_OID_REQUEST Request)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    return SubmitForProtocol(Admit(Binding, Request, __func__), Request, TRUE);
}

void NdisCancelOidRequest(NDIS_HANDLE Binding, PVOID RequestId)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    SimCancel(Enter(Binding, __func__), RequestId, FALSE);
}

void NdisCancelDirectOidRequest(NDIS_HANDLE Binding, PVOID RequestId)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    SimCancel(Enter(Binding, __func__), RequestId, TRUE);
}

NDIS_OID_REQUEST SimOwnRequest(SIM_ADAPTER *Adapter, NDIS_REQUEST_TYPE Type, NDIS_OID Oid, void *Buffer, ULONG Length)
{
    return (NDIS_OID_REQUEST){
        .Header = {NDIS_OBJECT_TYPE_OID_REQUEST, NDIS_OID_REQUEST_REVISION_2, NDIS_SIZEOF_OID_REQUEST_REVISION_2},
        .RequestType = Type,
        .RequestHandle = Adapter,
        .DATA.SET_INFORMATION = {.Oid = Oid, .InformationBuffer = Buffer, .InformationBufferLength = Length},
    };
}

NDIS_STATUS SimSendOwnRequest(SIM_ADAPTER *Adapter, PNDIS_OID_REQUEST Request)
{
    SIM_OPERATION operation;
    SimBeginOperation(&operation);
    return SimEndOperation(&operation, Submit(Adapter, Request, FALSE, &operation));
}

NDIS_STATUS SimRequest(SIM_ADAPTER *Adapter, NDIS_REQUEST_TYPE Type, NDIS_OID Oid, void *Buffer, ULONG Length)
{
    NDIS_OID_REQUEST request = SimOwnRequest(Adapter, Type, Oid, Buffer, Length);
    return SimSendOwnRequest(Adapter, &request);
}
