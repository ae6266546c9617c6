/*
 * The regular and direct paths. A miniport has one regular request at a time, always at PASSIVE_LEVEL: on the
 * caller's thread if it can be, and otherwise on the adapter's own worker. Direct requests wait for nothing.
 */
#include <stdlib.h>

#include "request.h"

static void RunOnWorker(SIM_WORK *Work);

/* With the last hold the request is freed, and the next regular one has its turn. */
static void Release(SIM_REQUEST *Request, int Holds)
{
    SIM_ADAPTER *adapter = Request->Adapter;
    SIM_REQUEST *next = NULL;
    SimLock(&adapter->Lock);
    Request->Holds -= Holds;
    BOOLEAN last = Request->Holds == 0;
    if (last && adapter->Active == Request) {
        if (!IsListEmpty(&adapter->Waiting))
            next = CONTAINING_RECORD(RemoveHeadList(&adapter->Waiting), SIM_REQUEST, Link);
        adapter->Active = next;
    } else if (last && !Request->Serialized) {
        RemoveEntryList(&Request->Link);
    }
    SimUnlock(&adapter->Lock);
    if (next != NULL)
        SimQueueWork(&adapter->Worker, &next->Work, RunOnWorker);
    if (last) {
        free(Request);
        AtomicAdd(&adapter->Busy, -1);
    }
}

/* The counts go back as the miniport left them, however wrong. Gives the status that the issuer is to see. */
static NDIS_STATUS CopyResult(SIM_REQUEST *Request, NDIS_STATUS Status)
{
    PNDIS_OID_REQUEST original = Request->Original;
    SimUnguardBuffer(&Request->Clone, &Request->Guard);
    if (Request->Statistics != NULL)
        return SimAnswerCounter(original, Status, Request->Statistics);
    if (Status == NDIS_STATUS_SUCCESS && original->RequestType == NdisRequestSetInformation) {
        if (Request->Clone.SupportedRevision == 0)
            SimViolationBy(SIM_FOREIGN_MINIPORT, "SupportedRevision", "a set succeeded without filling it in");
        SimNoteSet(Request->Adapter, original);
    }
    if (Status == NDIS_STATUS_SUCCESS && SimIsRssMove(original))
        SimNoteRssMoves(Request->Adapter, original);
    original->SupportedRevision = Request->Clone.SupportedRevision;
    if (!Request->ChangesFilter) {
        original->DATA = Request->Clone.DATA;
        return Status;
    }
    original->DATA.SET_INFORMATION.BytesNeeded = Request->Clone.DATA.SET_INFORMATION.BytesNeeded;
    original->DATA.SET_INFORMATION.BytesRead = 0;
    if (Status == NDIS_STATUS_SUCCESS) {
        original->DATA.SET_INFORMATION.BytesRead = original->DATA.SET_INFORMATION.InformationBufferLength;
        Request->Adapter->Binding.Filter = Request->Filters[0];
    }
    return Status;
}

/* Ends a request whose issuer was, or will be, given NDIS_STATUS_PENDING. */
static void TellIssuer(SIM_REQUEST *Request, NDIS_STATUS Status)
{
    Status = CopyResult(Request, Status);
    if (Request->Own != NULL) {
        SimCompleteOperation(Request->Own, Status, __func__);
        return;
    }
    SIM_BINDING *binding = &Request->Adapter->Binding;
    const NDIS_PROTOCOL_DRIVER_CHARACTERISTICS *protocol = &binding->Protocol->Handlers;
    PROTOCOL_OID_REQUEST_COMPLETE *complete =
        Request->SentDirect ? protocol->DirectOidRequestCompleteHandler : protocol->OidRequestCompleteHandler;
    AtomicAdd(&binding->Callbacks, 1);
    AtomicAdd(&binding->Requests, -1);
    SIM_CALL("an OID completion handler", complete(binding->Context, Request->Original, Status));
    AtomicAdd(&binding->Callbacks, -1);
}

NDIS_STATUS SimAskMiniport(SIM_REQUEST *Request, NDIS_REQUEST_TYPE Type, NDIS_OID Oid, void *Buffer, UINT Length)
{
    NDIS_OID_REQUEST converted = Request->Clone, *step = &Request->Clone;
    NDIS_STATUS status;
    step->RequestType = Type;
    RtlZeroMemory(&step->DATA, sizeof(step->DATA));
    step->DATA.Oid = Oid;
    step->DATA.SET_INFORMATION.InformationBuffer = Buffer;
    step->DATA.SET_INFORMATION.InformationBufferLength = Length;
    SimGuardBuffer(step, &Request->Guard);
    SimBeginOperation(&Request->Step);
    SIM_CALL_MINIPORT(Request->Adapter, status =, OidRequestHandler, step);
    status = SimEndOperation(&Request->Step, status);
    SimUnguardBuffer(step, &Request->Guard);
    step->RequestType = converted.RequestType;
    step->DATA = converted.DATA;
    return status;
}

static NDIS_STATUS AnsweredByNdis(const SIM_REQUEST *Request, NDIS_STATUS Status)
{
    if (Request->Own == NULL)
        AtomicAdd(&Request->Adapter->NdisAnswers, 1);
    return Status;
}

static NDIS_STATUS CallMiniport(SIM_REQUEST *Request)
{
    SIM_ADAPTER *adapter = Request->Adapter;
    PNDIS_OID_REQUEST clone = &Request->Clone;
    NDIS_STATUS status;
    if (Request->Own == NULL && AtomicLoad(&adapter->Stopped))
        return AnsweredByNdis(Request, NDIS_STATUS_ADAPTER_REMOVED);
    if (SimAnswerQuery(adapter, clone, &status))
        return AnsweredByNdis(Request, status);
    if (Request->ConvertsRss)
        return AnsweredByNdis(Request, SimConvertRssSet(Request));
    if (Request->ChangesFilter) {
        status = SimChangeFilter(adapter, clone, &Request->Filters[0]);
        if (status != NDIS_STATUS_SUCCESS)
            return AnsweredByNdis(Request, status);
        clone->DATA.SET_INFORMATION.InformationBuffer =
            SimMergeFilters(adapter, &Request->Filters[0], clone->DATA.Oid, &Request->Filters[1],
                            &clone->DATA.SET_INFORMATION.InformationBufferLength);
    }
    if (Request->Statistics != NULL) {
        (void)AnsweredByNdis(Request, NDIS_STATUS_SUCCESS);
        clone->DATA.Oid = OID_GEN_STATISTICS;
        clone->DATA.QUERY_INFORMATION.InformationBuffer = Request->Statistics;
        clone->DATA.QUERY_INFORMATION.InformationBufferLength = sizeof(*Request->Statistics);
    }
    SimGuardBuffer(clone, &Request->Guard);
    if (Request->Serialized)
        SIM_CALL_MINIPORT(adapter, status =, OidRequestHandler, clone);
    else
        SIM_CALL_MINIPORT(adapter, status =, DirectOidRequestHandler, clone);
    return status;
}

/* The caller holds the adapter's lock. */
static void MarkCompleted(SIM_REQUEST *Request)
{
    if (Request == NULL || Request->Completed)
        SimStop("OidDoubleComplete", "a miniport completed an OID request that was not pending");
    Request->Completed = TRUE;
}

static NDIS_STATUS Run(SIM_REQUEST *Request, BOOLEAN IssuerIsWaiting)
{
    NDIS_STATUS status = CallMiniport(Request);
    if (status == NDIS_STATUS_PENDING) {
        Release(Request, 1);
        return status;
    }
    SimLock(&Request->Adapter->Lock);
    MarkCompleted(Request);
    SimUnlock(&Request->Adapter->Lock);
    if (IssuerIsWaiting)
        status = CopyResult(Request, status);
    else
        TellIssuer(Request, status);
    Release(Request, SIM_REQUEST_HOLDS);
    return status;
}

static void RunOnWorker(SIM_WORK *Work)
{
    (void)Run(CONTAINING_RECORD(Work, SIM_REQUEST, Work), FALSE);
}

NDIS_STATUS SimSubmit(SIM_REQUEST *Request)
{
    SIM_ADAPTER *adapter = Request->Adapter;
    Request->Holds = SIM_REQUEST_HOLDS;
    AtomicAdd(&adapter->Busy, 1);
    SimLock(&adapter->Lock);
    BOOLEAN queued = Request->Serialized && adapter->Active != NULL;
    if (Request->Serialized && !queued)
        adapter->Active = Request;
    else
        InsertTailList(queued ? &adapter->Waiting : &adapter->Direct, &Request->Link);
    SimUnlock(&adapter->Lock);

    if (queued)
        return NDIS_STATUS_PENDING;
    /* A conversion waits for the miniport, which must not keep the caller from timing out. */
    if (!Request->Serialized || (KeGetCurrentIrql() == PASSIVE_LEVEL && !Request->ConvertsRss))
        return Run(Request, TRUE);
    SimQueueWork(&adapter->Worker, &Request->Work, RunOnWorker);
    return NDIS_STATUS_PENDING;
}

/* Compares addresses only, as a request that is not pending may have been freed. */
static SIM_REQUEST *FindByClone(SIM_ADAPTER *Adapter, const NDIS_OID_REQUEST *Clone)
{
    if (Adapter->Active != NULL && &Adapter->Active->Clone == Clone)
        return Adapter->Active;
    SIM_FOR_EACH (entry, &Adapter->Direct) {
        SIM_REQUEST *request = CONTAINING_RECORD(entry, SIM_REQUEST, Link);
        if (&request->Clone == Clone)
            return request;
    }
    return NULL;
}

static void Complete(SIM_ADAPTER *Adapter, const NDIS_OID_REQUEST *Clone, NDIS_STATUS Status, BOOLEAN Serialized)
{
    if (Status == NDIS_STATUS_PENDING)
        SimStop("OidCompletedPending", "a miniport completed an OID request with NDIS_STATUS_PENDING");
    SimLock(&Adapter->Lock);
    SIM_REQUEST *request = FindByClone(Adapter, Clone);
    BOOLEAN isStep = request != NULL && request->ConvertsRss;
    if (!isStep)
        MarkCompleted(request);
    SimUnlock(&Adapter->Lock);
    if (request->Serialized != Serialized)
        SimViolation("OidWrongPath", "an OID request was completed on another path than it came by");
    if (isStep) {
        SimCompleteOperation(&request->Step, Status, "NdisMOidRequestComplete");
        return;
    }
    TellIssuer(request, Status);
    Release(request, 1);
}

void NdisMOidRequestComplete(NDIS_HANDLE Miniport, PNDIS_OID_REQUEST Request, NDIS_STATUS Status)
{
    SIM_REQUIRE_UNLOCKED();
    Complete(SimAdapterFromHandle(Miniport, __func__), Request, Status, TRUE);
}

void NdisMDirectOidRequestComplete(NDIS_HANDLE Miniport, PNDIS_OID_REQUEST Request, NDIS_STATUS Status)
{
    SIM_REQUIRE_UNLOCKED();
    Complete(SimAdapterFromHandle(Miniport, __func__), Request, Status, FALSE);
}

static BOOLEAN Matches(const SIM_REQUEST *Request, PVOID RequestId, BOOLEAN Direct)
{
    return Request != NULL && Request->Own == NULL && !Request->Completed && Request->SentDirect == Direct &&
           Request->Clone.RequestId == RequestId;
}

void SimCancel(SIM_ADAPTER *Adapter, PVOID RequestId, BOOLEAN Direct)
{
    LIST_ENTRY aborted;
    InitializeListHead(&aborted);
    BOOLEAN heldAsDirect = FALSE;
    AtomicAdd(&Adapter->Busy, 1);
    SimLock(&Adapter->Lock);
    BOOLEAN heldAsRegular = Matches(Adapter->Active, RequestId, Direct);
    SIM_FOR_EACH (entry, &Adapter->Direct)
        heldAsDirect |= Matches(CONTAINING_RECORD(entry, SIM_REQUEST, Link), RequestId, Direct);
    for (PLIST_ENTRY entry = Adapter->Waiting.Flink, next; entry != &Adapter->Waiting; entry = next) {
        next = entry->Flink;
        if (Matches(CONTAINING_RECORD(entry, SIM_REQUEST, Link), RequestId, Direct)) {
            RemoveEntryList(entry);
            InsertTailList(&aborted, entry);
        }
    }
    SimUnlock(&Adapter->Lock);

    for (PLIST_ENTRY entry = aborted.Flink, next; entry != &aborted; entry = next) {
        SIM_REQUEST *request = CONTAINING_RECORD(entry, SIM_REQUEST, Link);
        next = entry->Flink;
        TellIssuer(request, NDIS_STATUS_REQUEST_ABORTED);
        Release(request, SIM_REQUEST_HOLDS);
    }
    if (heldAsRegular && Adapter->Miniport->Handlers.CancelOidRequestHandler != NULL)
        SIM_CALL_MINIPORT(Adapter, , CancelOidRequestHandler, RequestId);
    if (heldAsDirect && Adapter->Miniport->Handlers.CancelDirectOidRequestHandler != NULL)
        SIM_CALL_MINIPORT(Adapter, , CancelDirectOidRequestHandler, RequestId);
    AtomicAdd(&Adapter->Busy, -1);
}
