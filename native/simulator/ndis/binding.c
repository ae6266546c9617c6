/* Binding and unbinding. The settings PendOpen and PendClose choose whether those two calls pend. */
#include "adapter.h"

#define ADAPTER_PREFIX "\\DEVICE\\"

void SimNotifyProtocol(SIM_ADAPTER *Adapter, NET_PNP_EVENT_CODE Event, void *Buffer, ULONG Length)
{
    SIM_BINDING *binding = &Adapter->Binding;
    if (binding->Protocol == NULL)
        return;
    NET_PNP_EVENT_NOTIFICATION notification = {
        .Header = {NDIS_OBJECT_TYPE_DEFAULT, NET_PNP_EVENT_NOTIFICATION_REVISION_2,
                   NDIS_SIZEOF_NET_PNP_EVENT_NOTIFICATION_REVISION_2},
        .NetPnPEvent = {.NetEvent = Event, .Buffer = Buffer, .BufferLength = Length},
    };
    NDIS_HANDLE context = Event == NetEventBindsComplete ? NULL : binding->Context;
    NDIS_STATUS status;
    SIM_CALL("ProtocolNetPnPEvent", status = binding->Protocol->Handlers.NetPnPEventHandler(context, &notification));
    if (status != NDIS_STATUS_SUCCESS)
        SimStop("MustSucceed", "ProtocolNetPnPEvent failed event %d with 0x%08X", Event, (unsigned)status);
}

static NDIS_BIND_PARAMETERS DescribeAdapter(SIM_ADAPTER *Adapter, PNDIS_STRING Name)
{
    const NDIS_MINIPORT_ADAPTER_GENERAL_ATTRIBUTES *general = &Adapter->General;
    NDIS_LINK_STATE link = SimLinkState(Adapter);
    NDIS_BIND_PARAMETERS parameters = {
        .Header = {NDIS_OBJECT_TYPE_BIND_PARAMETERS, NDIS_BIND_PARAMETERS_REVISION_4,
                   NDIS_SIZEOF_BIND_PARAMETERS_REVISION_4},
        .AdapterName = Name,
        .BoundAdapterName = Name,
        .PhysicalDeviceObject = &Adapter->PhysicalDevice,
        .MediaType = general->MediaType,
        .MtuSize = general->MtuSize,
        .MaxXmitLinkSpeed = general->MaxXmitLinkSpeed,
        .XmitLinkSpeed = link.XmitLinkSpeed,
        .MaxRcvLinkSpeed = general->MaxRcvLinkSpeed,
        .RcvLinkSpeed = link.RcvLinkSpeed,
        .MediaConnectState = link.MediaConnectState,
        .MediaDuplexState = link.MediaDuplexState,
        .LookaheadSize = general->LookaheadSize,
        .SupportedPacketFilters = general->SupportedPacketFilters,
        .MaxMulticastListSize = general->MaxMulticastListSize,
        .MacAddressLength = general->MacAddressLength,
        .PhysicalMediumType = general->PhysicalMediumType,
        .RcvScaleCapabilities = general->RecvScaleCapabilities,
        .BoundIfIndex = Adapter->Id,
        .LowestIfIndex = Adapter->Id,
        .AccessType = general->AccessType,
        .DirectionType = general->DirectionType,
        .ConnectionType = general->ConnectionType,
        .IfType = general->IfType,
        .IfConnectorPresent = general->IfConnectorPresent,
    };
    memcpy(parameters.CurrentMacAddress, general->CurrentMacAddress, sizeof(parameters.CurrentMacAddress));
    return parameters;
}

/* Waits until NDIS has nothing more to say to the protocol, and takes back what the binding set. */
static void Forget(SIM_ADAPTER *Adapter)
{
    SIM_BINDING *binding = &Adapter->Binding;
    SimWaitForZero(&binding->Completer.Unfinished);
    if (AtomicLoad(&binding->Open))
        SimStop("BindingLeftOpen", "an unbind, or a bind that failed, did not close the adapter");
    binding->Protocol = NULL;
    SimClearFilter(Adapter);
    SimForgetRssOfBinding(Adapter);
}

NDIS_STATUS SimBind(SIM_ADAPTER *Adapter, SIM_PROTOCOL *Protocol)
{
    SIM_BINDING *binding = &Adapter->Binding;
    WCHAR storage[SIM_MAX_NAME];
    NDIS_STRING name = SimGuidName(ADAPTER_PREFIX, &Adapter->Guid, storage);
    NDIS_BIND_PARAMETERS parameters = DescribeAdapter(Adapter, &name);
    NDIS_STATUS status;
    binding->Protocol = Protocol;
    SimBeginOperation(&binding->Binding);
    SIM_CALL("ProtocolBindAdapterEx",
             status = Protocol->Handlers.BindAdapterHandlerEx(Protocol->Context, Adapter, &parameters));
    status = SimEndOperation(&binding->Binding, status);
    if (status != NDIS_STATUS_SUCCESS) {
        Forget(Adapter);
        return status;
    }
    if (!AtomicLoad(&binding->Open))
        SimStop("BindingNotOpen", "a bind succeeded without an open adapter");
    if (Adapter->Running)
        SimNotifyProtocol(Adapter, NetEventRestart, NULL, 0);
    SimNotifyProtocol(Adapter, NetEventBindsComplete, NULL, 0);
    return status;
}

void NdisCompleteBindAdapterEx(NDIS_HANDLE Bind, NDIS_STATUS Status)
{
    SIM_REQUIRE_UNLOCKED();
    SimCompleteOperation(&SimAdapterFromHandle(Bind, __func__)->Binding.Binding, Status, __func__);
}

static void CompleteOpen(SIM_WORK *Work)
{
    SIM_BINDING *binding = CONTAINING_RECORD(Work, SIM_BINDING, Opening);
    NDIS_STATUS status = SimShouldFail() ? NDIS_STATUS_OPEN_FAILED : NDIS_STATUS_SUCCESS;
    AtomicStore(&binding->Open, status == NDIS_STATUS_SUCCESS);
    SIM_CALL("ProtocolOpenAdapterCompleteEx",
             binding->Protocol->Handlers.OpenAdapterCompleteHandlerEx(binding->Context, status));
}

static BOOLEAN NamesAdapter(const NDIS_STRING *Name, const SIM_ADAPTER *Adapter)
{
    WCHAR storage[SIM_MAX_NAME];
    NDIS_STRING name = SimGuidName(ADAPTER_PREFIX, &Adapter->Guid, storage);
    return Name != NULL && Name->Length == name.Length && RtlEqualMemory(Name->Buffer, storage, name.Length);
}

NDIS_STATUS NdisOpenAdapterEx(NDIS_HANDLE Protocol, NDIS_HANDLE Context, PNDIS_OPEN_PARAMETERS Parameters,
                              NDIS_HANDLE Bind, PNDIS_HANDLE Binding)
{
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    SimCheckHandle(Protocol, SIM_PROTOCOL_KIND, __func__);
    SIM_CHECK_HEADER(Parameters, NDIS_OBJECT_TYPE_OPEN_PARAMETERS, NDIS_SIZEOF_OPEN_PARAMETERS_REVISION_1);
    SIM_ADAPTER *adapter = SimAdapterFromHandle(Bind, __func__);
    SIM_BINDING *binding = &adapter->Binding;
    if (!AtomicLoad(&binding->Binding.Open) || AtomicLoad(&binding->Open) ||
        !NamesAdapter(Parameters->AdapterName, adapter))
        SimStop("BadOpen", "an adapter is opened once, by its name, while it is being bound");

    UINT medium = 0;
    while (medium < Parameters->MediumArraySize && Parameters->MediumArray[medium] != adapter->General.MediaType)
        medium++;
    if (medium == Parameters->MediumArraySize)
        return NDIS_STATUS_UNSUPPORTED_MEDIA;
    if (SimShouldFail())
        return NDIS_STATUS_RESOURCES;
    *Parameters->SelectedMediumIndex = medium;
    *Binding = binding;
    binding->Context = Context;
    if (SimSetting(adapter, "PendOpen", FALSE)) {
        SimQueueWork(&binding->Completer, &binding->Opening, CompleteOpen);
        return NDIS_STATUS_PENDING;
    }
    AtomicStore(&binding->Open, TRUE);
    return NDIS_STATUS_SUCCESS;
}

void SimUnbind(SIM_ADAPTER *Adapter)
{
    SIM_BINDING *binding = &Adapter->Binding;
    NDIS_STATUS status;
    if (Adapter->Running)
        SimNotifyProtocol(Adapter, NetEventPause, NULL, 0);
    SimBeginOperation(&binding->Unbinding);
    SIM_CALL("ProtocolUnbindAdapterEx",
             status = binding->Protocol->Handlers.UnbindAdapterHandlerEx(Adapter, binding->Context));
    if (SimEndOperation(&binding->Unbinding, status) != NDIS_STATUS_SUCCESS)
        SimStop("MustSucceed", "ProtocolUnbindAdapterEx failed");
    Forget(Adapter);
}

void NdisCompleteUnbindAdapterEx(NDIS_HANDLE Unbind)
{
    SIM_REQUIRE_UNLOCKED();
    SimCompleteOperation(&SimAdapterFromHandle(Unbind, __func__)->Binding.Unbinding, NDIS_STATUS_SUCCESS, __func__);
}

static void CompleteClose(SIM_WORK *Work)
{
    SIM_BINDING *binding = CONTAINING_RECORD(Work, SIM_BINDING, Closing);
    SimWaitForZero(&binding->Callbacks);
    SIM_CALL("ProtocolCloseAdapterCompleteEx",
             binding->Protocol->Handlers.CloseAdapterCompleteHandlerEx(binding->Context));
}

NDIS_STATUS NdisCloseAdapterEx(NDIS_HANDLE Binding)
{
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    SIM_ADAPTER *adapter = SimAdapterFromBinding(Binding, __func__);
    SIM_BINDING *binding = Binding;
    SimLock(&adapter->Lock);
    AtomicStore(&binding->Open, FALSE);
    SimUnlock(&adapter->Lock);
    if (AtomicLoad(&binding->Requests) != 0)
        SimStop("OidActiveAtClose", "an adapter was closed before its OID requests were over");
    if (SimSetting(adapter, "PendClose", TRUE)) {
        SimQueueWork(&binding->Completer, &binding->Closing, CompleteClose);
        return NDIS_STATUS_PENDING;
    }
    SimWaitForZero(&binding->Callbacks);
    return NDIS_STATUS_SUCCESS;
}
