/* An adapter's changes of state, each in the order in which Windows tells the protocol and the miniport. */
#include <stdlib.h>

#include "adapter.h"

/* Leaves nothing of the miniport behind, whether it halted or never started. */
static void Retire(SIM_ADAPTER *Adapter)
{
    SimCheckNoLiveTimer(Adapter);
    AtomicStore(&Adapter->Halted, TRUE);
    free(Adapter->General.SupportedOidList);
    AtomicAdd(&Adapter->Miniport->Adapters, -1);
    SimUnlistAdapter(Adapter);
}

NDIS_STATUS SimInitialize(SIM_ADAPTER *Adapter, SIM_MINIPORT *Miniport)
{
    NDIS_MINIPORT_INIT_PARAMETERS parameters = {
        .Header = {NDIS_OBJECT_TYPE_MINIPORT_INIT_PARAMETERS, NDIS_MINIPORT_INIT_PARAMETERS_REVISION_1,
                   NDIS_SIZEOF_MINIPORT_INIT_PARAMETER_REVISION_1},
        .IfIndex = Adapter->Id,
    };
    NDIS_STATUS status;
    AtomicAdd(&Miniport->Adapters, 1);
    Adapter->Miniport = Miniport;
    Adapter->FunctionalDevice.DriverObject = Miniport->DriverObject;
    Adapter->Reading = (SIM_READING){
        .RssQuery = SimSetting(Adapter, "NdisRssQuery", 0),
        .RssStatistics = SimSetting(Adapter, "NdisRssStatistics", 0),
        .RssMoves = SimSetting(Adapter, "NdisRssMoves", 0),
        .RssUnset = SimSetting(Adapter, "NdisRssUnset", 0),
        .Synchronous = SimSetting(Adapter, "NdisSynchronous", 0),
        .Direct = SimSetting(Adapter, "NdisDirect", 0),
    };
    Adapter->Initializing = TRUE;
    SIM_CALL("MiniportInitializeEx",
             status = Miniport->Handlers.InitializeHandlerEx(Adapter, Miniport->Context, &parameters));
    Adapter->Initializing = FALSE;
    if (status != NDIS_STATUS_SUCCESS) {
        Retire(Adapter);
        return status;
    }
    if (Adapter->General.Header.Type == 0)
        SimStop("BadAttributes", "an adapter initialized without its general attributes");
    SimInitializeFilters(Adapter);
    SimInitializeRss(Adapter);
    return status;
}

void SimPause(SIM_ADAPTER *Adapter)
{
    NDIS_MINIPORT_PAUSE_PARAMETERS parameters = {
        .Header = {NDIS_OBJECT_TYPE_DEFAULT, NDIS_MINIPORT_PAUSE_PARAMETERS_REVISION_1,
                   NDIS_SIZEOF_MINIPORT_PAUSE_PARAMETERS_REVISION_1},
    };
    NDIS_STATUS status;
    SimNotifyProtocol(Adapter, NetEventPause, NULL, 0);
    SimBeginOperation(&Adapter->Pausing);
    SIM_CALL_MINIPORT(Adapter, status =, PauseHandler, &parameters);
    if (SimEndOperation(&Adapter->Pausing, status) != NDIS_STATUS_SUCCESS)
        SimStop("MustSucceed", "MiniportPause failed");
    Adapter->Running = FALSE;
}

void NdisMPauseComplete(NDIS_HANDLE Miniport)
{
    SIM_REQUIRE_UNLOCKED();
    SimCompleteOperation(&SimAdapterFromHandle(Miniport, __func__)->Pausing, NDIS_STATUS_SUCCESS, __func__);
}

NDIS_STATUS SimRestart(SIM_ADAPTER *Adapter)
{
    NDIS_MINIPORT_RESTART_PARAMETERS parameters = {
        .Header = {NDIS_OBJECT_TYPE_DEFAULT, NDIS_MINIPORT_RESTART_PARAMETERS_REVISION_1,
                   NDIS_SIZEOF_MINIPORT_RESTART_PARAMETERS_REVISION_1},
    };
    NDIS_STATUS status;
    SIM_CALL_MINIPORT(Adapter, status =, RestartHandler, &parameters);
    Adapter->Running = status == NDIS_STATUS_SUCCESS;
    if (Adapter->Running)
        SimNotifyProtocol(Adapter, NetEventRestart, NULL, 0);
    return status;
}

static void Announce(SIM_ADAPTER *Adapter, NDIS_STATUS Code)
{
    NDIS_STATUS_INDICATION indication = {
        .Header = {NDIS_OBJECT_TYPE_STATUS_INDICATION, NDIS_STATUS_INDICATION_REVISION_1,
                   NDIS_SIZEOF_STATUS_INDICATION_REVISION_1},
        .SourceHandle = Adapter,
        .StatusCode = Code,
    };
    SimIndicateStatus(Adapter, &indication);
}

NDIS_STATUS SimReset(SIM_ADAPTER *Adapter)
{
    if (Adapter->Miniport->Handlers.ResetHandlerEx == NULL)
        return NDIS_STATUS_NOT_SUPPORTED;
    NDIS_STATUS status;
    BOOLEAN addressingReset = FALSE;
    AtomicStore(&Adapter->InReset, TRUE);
    Announce(Adapter, NDIS_STATUS_RESET_START);
    SimBeginOperation(&Adapter->Resetting);
    KIRQL irql = KfRaiseIrql(DISPATCH_LEVEL);
    SIM_CALL_MINIPORT(Adapter, status =, ResetHandlerEx, &addressingReset);
    KeLowerIrql(irql);
    status = SimEndOperation(&Adapter->Resetting, status);
    AtomicStore(&Adapter->InReset, FALSE);
    Announce(Adapter, NDIS_STATUS_RESET_END);
    return status;
}

void NdisMResetComplete(NDIS_HANDLE Miniport, NDIS_STATUS Status, BOOLEAN AddressingReset)
{
    UNREFERENCED_PARAMETER(AddressingReset);
    SIM_REQUIRE_UNLOCKED();
    SimCompleteOperation(&SimAdapterFromHandle(Miniport, __func__)->Resetting, Status, __func__);
}

static void RequestPower(SIM_ADAPTER *Adapter, NDIS_OID Oid, NDIS_DEVICE_POWER_STATE State)
{
    NDIS_REQUEST_TYPE type = Oid == OID_PNP_SET_POWER ? NdisRequestSetInformation : NdisRequestQueryInformation;
    NDIS_STATUS status = SimRequest(Adapter, type, Oid, &State, sizeof(State));
    if (status != NDIS_STATUS_SUCCESS)
        SimStop("MustSucceed", "the power OID 0x%08X failed with 0x%08X", (unsigned)Oid, (unsigned)status);
}

/* Each driver hears that it is to sleep before the next one down, which gives the protocol its chance to cancel. */
void SimSleep(SIM_ADAPTER *Adapter)
{
    NDIS_DEVICE_POWER_STATE state = NdisDeviceStateD3;
    SimNotifyProtocol(Adapter, NetEventQueryPower, &state, sizeof(state));
    SimNotifyProtocol(Adapter, NetEventSetPower, &state, sizeof(state));
    Adapter->RestartOnWake =
        Adapter->Running && !(Adapter->Registration.AttributeFlags & NDIS_MINIPORT_ATTRIBUTES_NO_PAUSE_ON_SUSPEND);
    if (Adapter->RestartOnWake)
        SimPause(Adapter);
    RequestPower(Adapter, OID_PNP_QUERY_POWER, state);
    RequestPower(Adapter, OID_PNP_SET_POWER, state);
    AtomicStore(&Adapter->Asleep, TRUE);
}

void SimWake(SIM_ADAPTER *Adapter)
{
    NDIS_DEVICE_POWER_STATE state = NdisDeviceStateD0;
    RequestPower(Adapter, OID_PNP_SET_POWER, state);
    AtomicStore(&Adapter->Asleep, FALSE);
    if (Adapter->Binding.Protocol == NULL)
        SimClearFilter(Adapter);
    if (Adapter->RestartOnWake)
        (void)SimRestart(Adapter);
    SimNotifyProtocol(Adapter, NetEventSetPower, &state, sizeof(state));
}

void SimSurpriseRemove(SIM_ADAPTER *Adapter)
{
    NET_DEVICE_PNP_EVENT event = {
        .Header = {NDIS_OBJECT_TYPE_DEFAULT, NET_DEVICE_PNP_EVENT_REVISION_1,
                   NDIS_SIZEOF_NET_DEVICE_PNP_EVENT_REVISION_1},
        .DevicePnPEvent = NdisDevicePnPEventSurpriseRemoved,
    };
    AtomicStore(&Adapter->Removed, TRUE);
    SIM_CALL_MINIPORT(Adapter, , DevicePnPEventNotifyHandler, &event);
}

void SimHalt(SIM_ADAPTER *Adapter)
{
    if (Adapter->Running)
        SimPause(Adapter);
    /* A binding cannot close while any of its requests is active, so this also outlasts the synchronous ones. */
    if (Adapter->Binding.Protocol != NULL)
        SimUnbind(Adapter);
    SimWaitForZero(&Adapter->Busy);
    SimStopWorkQueue(&Adapter->Worker);
    SimStopWorkQueue(&Adapter->Binding.Completer);
    SIM_CALL_MINIPORT(Adapter, , HaltHandlerEx,
                      AtomicLoad(&Adapter->Removed) ? NdisHaltDeviceSurpriseRemoved : NdisHaltDeviceDisabled);
    Retire(Adapter);
}
