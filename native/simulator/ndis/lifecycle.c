/* An adapter's changes of state, each in the order in which Windows tells the protocol and the miniport. */
#include <stdlib.h>

#include "adapter.h"

#define LUID_INDEX_SHIFT 24
#define LUID_TYPE_SHIFT 48

static void RemoveDevice(const SIM_ADAPTER *Adapter)
{
    MINIPORT_REMOVE_DEVICE *remove = Adapter->Miniport->PnP.MiniportRemoveDeviceHandler;
    if (remove != NULL)
        SIM_CALL("MiniportRemoveDevice", remove(Adapter->AddDeviceContext));
}

static void NotifyMiniport(SIM_ADAPTER *Adapter, NDIS_DEVICE_PNP_EVENT Code)
{
    NDIS_POWER_PROFILE profile = NdisPowerProfileAcOnLine;
    BOOLEAN hasProfile = Code == NdisDevicePnPEventPowerProfileChanged;
    NET_DEVICE_PNP_EVENT event = {
        .Header = {NDIS_OBJECT_TYPE_DEFAULT, NET_DEVICE_PNP_EVENT_REVISION_1,
                   NDIS_SIZEOF_NET_DEVICE_PNP_EVENT_REVISION_1},
        .DevicePnPEvent = Code,
        .InformationBuffer = hasProfile ? &profile : NULL,
        .InformationBufferLength = hasProfile ? sizeof(profile) : 0,
    };
    if (Adapter->Miniport->Handlers.DevicePnPEventNotifyHandler != NULL)
        SIM_CALL_MINIPORT(Adapter, , DevicePnPEventNotifyHandler, &event);
}

/* Leaves nothing of the miniport behind, whether it halted or never started. */
static void Retire(SIM_ADAPTER *Adapter)
{
    SimCheckNoLiveTimer(Adapter);
    AtomicStore(&Adapter->Halted, TRUE);
    free(Adapter->General.SupportedOidList);
    AtomicAdd(&Adapter->Miniport->Adapters, -1);
    SimUnlistAdapter(Adapter);
}

static NDIS_STATUS AddAndInitialize(SIM_ADAPTER *Adapter)
{
    const SIM_MINIPORT *miniport = Adapter->Miniport;
    NDIS_STATUS status = NDIS_STATUS_SUCCESS;
    if (miniport->PnP.MiniportAddDeviceHandler != NULL)
        SIM_CALL("MiniportAddDevice", status = miniport->PnP.MiniportAddDeviceHandler(Adapter, miniport->Context));
    if (status != NDIS_STATUS_SUCCESS)
        return status;

    NDIS_PORT_AUTHENTICATION_PARAMETERS authentication = SimDefaultPortAuthentication();
    ULONG64 type = SimSetting(Adapter, "*IfType", IF_TYPE_ETHERNET_CSMACD);
    NDIS_MINIPORT_INIT_PARAMETERS parameters = {
        .Header = {NDIS_OBJECT_TYPE_MINIPORT_INIT_PARAMETERS, NDIS_MINIPORT_INIT_PARAMETERS_REVISION_1,
                   NDIS_SIZEOF_MINIPORT_INIT_PARAMETER_REVISION_1},
        .MiniportAddDeviceContext = Adapter->AddDeviceContext,
        .IfIndex = Adapter->Id,
        .NetLuid.Value = type << LUID_TYPE_SHIFT | (ULONG64)Adapter->Id << LUID_INDEX_SHIFT,
        .DefaultPortAuthStates = &authentication,
    };
    SIM_CALL("MiniportInitializeEx",
             status = miniport->Handlers.InitializeHandlerEx(Adapter, miniport->Context, &parameters));
    if (status != NDIS_STATUS_SUCCESS)
        RemoveDevice(Adapter);
    return status;
}

NDIS_STATUS SimInitialize(SIM_ADAPTER *Adapter, SIM_MINIPORT *Miniport)
{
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
        .Queries = SimSetting(Adapter, "NdisQueries", 0),
        .LinkStates = SimSetting(Adapter, "NdisLinkStates", 0),
    };
    Adapter->Initializing = TRUE;
    NDIS_STATUS status = AddAndInitialize(Adapter);
    Adapter->Initializing = FALSE;
    if (status != NDIS_STATUS_SUCCESS) {
        Retire(Adapter);
        return status;
    }
    if (Adapter->Registration.Header.Type == 0 || Adapter->General.Header.Type == 0)
        SimStop("BadAttributes", "an adapter initialized without its registration or general attributes");
    NotifyMiniport(Adapter, NdisDevicePnPEventPowerProfileChanged);
    SimInitializeFilters(Adapter);
    SimInitializeRss(Adapter);
    return status;
}

void SimPause(SIM_ADAPTER *Adapter, ULONG Reason)
{
    NDIS_MINIPORT_PAUSE_PARAMETERS parameters = {
        .Header = {NDIS_OBJECT_TYPE_DEFAULT, NDIS_MINIPORT_PAUSE_PARAMETERS_REVISION_1,
                   NDIS_SIZEOF_MINIPORT_PAUSE_PARAMETERS_REVISION_1},
        .PauseReason = Reason,
    };
    NDIS_STATUS status;
    SimNotifyProtocol(Adapter, NetEventPause, NULL, 0);
    SimBeginOperation(&Adapter->Pausing);
    SIM_CALL_MINIPORT(Adapter, status =, PauseHandler, &parameters);
    if (SimEndOperation(&Adapter->Pausing, status) != NDIS_STATUS_SUCCESS)
        SimViolationBy(SIM_FOREIGN_MINIPORT, "MustSucceed", "MiniportPause failed");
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
    SimBeginOperation(&Adapter->Restarting);
    SIM_CALL_MINIPORT(Adapter, status =, RestartHandler, &parameters);
    status = SimEndOperation(&Adapter->Restarting, status);
    Adapter->Running = status == NDIS_STATUS_SUCCESS;
    if (Adapter->Running)
        SimNotifyProtocol(Adapter, NetEventRestart, NULL, 0);
    return status;
}

void NdisMRestartComplete(NDIS_HANDLE Miniport, NDIS_STATUS Status)
{
    SIM_REQUIRE_UNLOCKED();
    SimCompleteOperation(&SimAdapterFromHandle(Miniport, __func__)->Restarting, Status, __func__);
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
    BOOLEAN pended = status == NDIS_STATUS_PENDING;
    status = SimEndOperation(&Adapter->Resetting, status);
    if (status == NDIS_STATUS_SUCCESS && (pended ? Adapter->AddressingReset : addressingReset))
        SimRestoreFilters(Adapter);
    AtomicStore(&Adapter->InReset, FALSE);
    Announce(Adapter, NDIS_STATUS_RESET_END);
    return status;
}

void NdisMResetComplete(NDIS_HANDLE Miniport, NDIS_STATUS Status, BOOLEAN AddressingReset)
{
    SIM_REQUIRE_UNLOCKED();
    SIM_ADAPTER *adapter = SimAdapterFromHandle(Miniport, __func__);
    adapter->AddressingReset = AddressingReset;
    SimCompleteOperation(&adapter->Resetting, Status, __func__);
}

static void RequestPower(SIM_ADAPTER *Adapter, NDIS_OID Oid, NDIS_DEVICE_POWER_STATE State)
{
    NDIS_REQUEST_TYPE type = Oid == OID_PNP_SET_POWER ? NdisRequestSetInformation : NdisRequestQueryInformation;
    NDIS_STATUS status = SimRequest(Adapter, type, Oid, &State, sizeof(State));
    if (status != NDIS_STATUS_SUCCESS)
        SimViolationBy(SIM_FOREIGN_MINIPORT, "MustSucceed", "%s failed with 0x%08X",
                       Oid == OID_PNP_SET_POWER ? "OID_PNP_SET_POWER" : "OID_PNP_QUERY_POWER", (unsigned)status);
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
        SimPause(Adapter, NDIS_PAUSE_LOW_POWER);
    RequestPower(Adapter, OID_PNP_QUERY_POWER, state);
    RequestPower(Adapter, OID_PNP_SET_POWER, state);
    AtomicStore(&Adapter->Asleep, TRUE);
}

void SimWake(SIM_ADAPTER *Adapter)
{
    NDIS_DEVICE_POWER_STATE state = NdisDeviceStateD0;
    RequestPower(Adapter, OID_PNP_SET_POWER, state);
    AtomicStore(&Adapter->Asleep, FALSE);
    NotifyMiniport(Adapter, NdisDevicePnPEventPowerProfileChanged);
    if (Adapter->Binding.Protocol == NULL)
        SimClearFilter(Adapter);
    if (Adapter->RestartOnWake)
        (void)SimRestart(Adapter);
    SimNotifyProtocol(Adapter, NetEventSetPower, &state, sizeof(state));
}

void SimSurpriseRemove(SIM_ADAPTER *Adapter)
{
    AtomicStore(&Adapter->Removed, TRUE);
    NotifyMiniport(Adapter, NdisDevicePnPEventSurpriseRemoved);
}

/* On Windows no program is left by now. Unbinding the protocol has the same effect: nothing more is sent. */
void SimShutdown(SIM_ADAPTER *Adapter)
{
    if (Adapter->Binding.Protocol != NULL)
        SimUnbind(Adapter);
    SimWaitForZero(&Adapter->Busy);
    Adapter->ShutDown = TRUE;
    if (Adapter->Miniport->Handlers.ShutdownHandlerEx != NULL)
        SIM_CALL_MINIPORT(Adapter, , ShutdownHandlerEx, NdisShutdownPowerOff);
}

void SimHalt(SIM_ADAPTER *Adapter)
{
    if (Adapter->Running)
        SimPause(Adapter, NDIS_PAUSE_MINIPORT_DEVICE_REMOVE);
    /* A binding cannot close while any of its requests is active, so this also outlasts the synchronous ones. */
    if (Adapter->Binding.Protocol != NULL)
        SimUnbind(Adapter);
    SimWaitForZero(&Adapter->Busy);
    SimStopWorkQueue(&Adapter->Worker);
    SimStopWorkQueue(&Adapter->Binding.Completer);
    SIM_CALL_MINIPORT(Adapter, , HaltHandlerEx,
                      AtomicLoad(&Adapter->Removed) ? NdisHaltDeviceSurpriseRemoved : NdisHaltDeviceDisabled);
    RemoveDevice(Adapter);
    Retire(Adapter);
}
