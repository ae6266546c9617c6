/* What passes between the control device and NDIS. All of it runs at up to DISPATCH_LEVEL with no lock. */
#include "protocol.h"

/*
 * At PASSIVE_LEVEL, NDIS can call MiniportOidRequest on this thread, and a miniport may block there for seconds.
 * From DISPATCH_LEVEL it has to use a thread of its own, which leaves the caller free to time out or to go on.
 */
_IRQL_requires_max_(DISPATCH_LEVEL)
static NDIS_STATUS SendWithoutBlocking(_In_ const BINDING *Binding, _Inout_ NDIS_OID_REQUEST *Request)
{
    NDIS_STATUS Status;
    KIRQL Irql;

    KeRaiseIrql(DISPATCH_LEVEL, &Irql);
    Status = NdisOidRequest(Binding->Handle, Request);
    KeLowerIrql(Irql);
    return Status;
}

_IRQL_requires_max_(DISPATCH_LEVEL)
static NDIS_STATUS SendOnPath(_In_ const BINDING *Binding, _In_ ULONG Path, _Inout_ NDIS_OID_REQUEST *Request)
{
    if (Path == NDISOID_PATH_SYNCHRONOUS)
        return NdisSynchronousOidRequest(Binding->Handle, Request);
    if (Path == NDISOID_PATH_DIRECT)
        return NdisDirectOidRequest(Binding->Handle, Request);
    /* The virtual adapter is known never to block. */
    return Binding->IsVirtual ? NdisOidRequest(Binding->Handle, Request) : SendWithoutBlocking(Binding, Request);
}

_Use_decl_annotations_
NDIS_STATUS ProtocolSendRequest(PVOID Context, ULONG Path, NDIS_OID_REQUEST *Request)
{
    BINDING *Binding = Context;
    NDIS_STATUS Status;

    Request->RequestHandle = Binding->Handle;
    if (Request->DATA.Oid == OID_NDISOID_RSS_MEMORY && !Binding->IsVirtual)
        return RssAnswer(&Binding->Rss, Request);
    /* The virtual adapter reports its own table, so only what unbind has to clear is of interest. */
    RssMarkRequest(Request, Binding->IsVirtual);
    Status = SendOnPath(Binding, Path, Request);
    /* A request that pends can be complete, and freed, by now. */
    if (Status != NDIS_STATUS_PENDING)
        RssRemember(&Binding->Rss, Request, Status);
    return Status;
}

_Use_decl_annotations_
VOID ProtocolCancelRequest(PVOID Context, ULONG Path, PVOID RequestId)
{
    const BINDING *Binding = Context;

    if (Path == NDISOID_PATH_DIRECT)
        NdisCancelDirectOidRequest(Binding->Handle, RequestId);
    else
        NdisCancelOidRequest(Binding->Handle, RequestId);
}

_Use_decl_annotations_
VOID ProtocolOidRequestComplete(NDIS_HANDLE ProtocolBindingContext, PNDIS_OID_REQUEST OidRequest, NDIS_STATUS Status)
{
    BINDING *Binding = ProtocolBindingContext;

    RssRemember(&Binding->Rss, OidRequest, Status);
    if (OidRequest == &Binding->Leaving.Request) {
        Binding->DoneStatus = Status;
        KeSetEvent(&Binding->Done, IO_NO_INCREMENT, FALSE);
    } else {
        ControlCompleteRequest(OidRequest, Status);
    }
}

_Use_decl_annotations_
VOID ProtocolDirectOidRequestComplete(NDIS_HANDLE ProtocolBindingContext, PNDIS_OID_REQUEST OidRequest,
                                      NDIS_STATUS Status)
{
    RssRemember(&((BINDING *)ProtocolBindingContext)->Rss, OidRequest, Status);
    ControlCompleteRequest(OidRequest, Status);
}

_Use_decl_annotations_
VOID ProtocolStatus(NDIS_HANDLE ProtocolBindingContext, PNDIS_STATUS_INDICATION StatusIndication)
{
    BINDING *Binding = ProtocolBindingContext;

    if (StatusIndication->StatusCode == NDIS_STATUS_RESET_END)
        RssDoubtMoves(&Binding->Rss);
    ControlIndicateStatus(Binding->Target, StatusIndication);
}

/* Frames can arrive whatever the packet filter says. They go straight back. */
_Use_decl_annotations_
VOID ProtocolReceive(NDIS_HANDLE ProtocolBindingContext, PNET_BUFFER_LIST NetBufferLists, NDIS_PORT_NUMBER PortNumber,
                     ULONG NumberOfNetBufferLists, ULONG ReceiveFlags)
{
    const BINDING *Binding = ProtocolBindingContext;
    ULONG Flags = (ReceiveFlags & NDIS_RECEIVE_FLAGS_DISPATCH_LEVEL) != 0 ? NDIS_RETURN_FLAGS_DISPATCH_LEVEL : 0;

    UNREFERENCED_PARAMETER(PortNumber);
    UNREFERENCED_PARAMETER(NumberOfNetBufferLists);
    if ((ReceiveFlags & NDIS_RECEIVE_FLAGS_RESOURCES) == 0)
        NdisReturnNetBufferLists(Binding->Handle, NetBufferLists, Flags);
}

/* NDIS requires the handler, but this driver sends nothing. */
_Use_decl_annotations_
VOID ProtocolSendComplete(NDIS_HANDLE ProtocolBindingContext, PNET_BUFFER_LIST NetBufferList, ULONG SendCompleteFlags)
{
    UNREFERENCED_PARAMETER(ProtocolBindingContext);
    UNREFERENCED_PARAMETER(NetBufferList);
    UNREFERENCED_PARAMETER(SendCompleteFlags);
}
