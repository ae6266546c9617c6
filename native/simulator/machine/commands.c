/* Plugging adapters in, and checking each command against an adapter's state. */
#include "../ndis/adapter.h"
#include "machine.h"

#define STATE(State) (1u << SIM_STATE_##State)
#define AWAKE (STATE(RUNNING) | STATE(PAUSED))
#define ANY (AWAKE | STATE(ASLEEP) | STATE(REMOVED))

static const struct {
    unsigned States;
    enum { EITHER, BOUND, UNBOUND } Binding;
    BOOLEAN TakesFrames;
} Commands[] = {
    [SIM_COMMAND_STATE] = {ANY | STATE(OFF), EITHER, FALSE},
    [SIM_COMMAND_PAUSE] = {STATE(RUNNING), EITHER, FALSE},
    [SIM_COMMAND_RESTART] = {STATE(PAUSED), EITHER, FALSE},
    [SIM_COMMAND_RESET] = {AWAKE, EITHER, FALSE},
    [SIM_COMMAND_SLEEP] = {AWAKE, EITHER, FALSE},
    [SIM_COMMAND_WAKE] = {STATE(ASLEEP), EITHER, FALSE},
    [SIM_COMMAND_UNBIND] = {ANY, BOUND, FALSE},
    [SIM_COMMAND_REBIND] = {AWAKE, UNBOUND, FALSE},
    [SIM_COMMAND_SURPRISE_REMOVE] = {AWAKE | STATE(ASLEEP), EITHER, FALSE},
    [SIM_COMMAND_HALT] = {ANY | STATE(OFF), EITHER, FALSE},
    [SIM_COMMAND_SEND] = {ANY, EITHER, TRUE},
    [SIM_COMMAND_RECEIVE] = {STATE(RUNNING), BOUND, TRUE},
    [SIM_COMMAND_SHUTDOWN] = {AWAKE, EITHER, FALSE},
};

static unsigned StateOf(SIM_ADAPTER *Adapter)
{
    if (AtomicLoad(&Adapter->Halted))
        return SIM_STATE_HALTED;
    if (Adapter->ShutDown)
        return SIM_STATE_OFF;
    if (AtomicLoad(&Adapter->Removed))
        return SIM_STATE_REMOVED;
    if (AtomicLoad(&Adapter->Asleep))
        return SIM_STATE_ASLEEP;
    return Adapter->Running ? SIM_STATE_RUNNING : SIM_STATE_PAUSED;
}

static NDIS_STATUS Bind(SIM_ADAPTER *Adapter)
{
    SIM_PROTOCOL *protocol = NT_SUCCESS(SimLoadDriver(SIM_PROTOCOL_DRIVER)) ? SimRegisteredProtocol() : NULL;
    return protocol != NULL ? SimBind(Adapter, protocol) : NDIS_STATUS_FAILURE;
}

static BOOLEAN IsName(const char Name[SIM_NAME_SIZE])
{
    return memchr(Name, 0, SIM_NAME_SIZE) != NULL;
}

static BOOLEAN IsValid(const SIM_ADD_ADAPTER *Description)
{
    BOOLEAN valid = IsName(Description->Driver) && (Description->Flags & ~SIM_ADD_UNBOUND) == 0 &&
                    Description->GroupCount >= 1 && Description->GroupCount <= SIM_MAX_GROUPS &&
                    Description->SettingCount <= SIM_MAX_SETTINGS;
    for (unsigned i = 0; valid && i < Description->GroupCount; i++)
        valid = Description->GroupSizes[i] >= 1 && Description->GroupSizes[i] <= SIM_MAX_GROUP_SIZE;
    for (unsigned i = 0; valid && i < Description->SettingCount; i++)
        valid = IsName(Description->Settings[i].Name);
    return valid;
}

static NTSTATUS Plug(const SIM_ADD_ADAPTER *Description, const void *Owner, SIM_ADAPTER_ADDED *Added)
{
    NTSTATUS status = SimInstallService(Description);
    if (!NT_SUCCESS(status))
        return status;
    /* DriverEntry may count the processors. */
    SimThread.Topology = (SIM_TOPOLOGY){0};
    memcpy(SimThread.Topology.GroupSizes, Description->GroupSizes, Description->GroupCount);
    status = SimLoadDriver(Description->Driver);
    if (!NT_SUCCESS(status))
        return status == STATUS_NO_SUCH_DEVICE ? status : STATUS_UNSUCCESSFUL;
    SIM_MINIPORT *miniport = SimFindMiniport(Description->Driver);
    if (miniport != NULL && AtomicLoad(&miniport->Adapters) >= SIM_MAX_ADAPTERS)
        return STATUS_DEVICE_BUSY;
    SIM_ADAPTER *adapter;
    status = miniport != NULL ? SimCreateAdapter(Description, Owner, &adapter) : STATUS_NO_SUCH_DEVICE;
    if (!NT_SUCCESS(status))
        return status;

    if (SimInitialize(adapter, miniport) == NDIS_STATUS_SUCCESS) {
        /* As on Windows, an adapter that a protocol will not bind to runs all the same. */
        if (!(Description->Flags & SIM_ADD_UNBOUND))
            (void)Bind(adapter);
        (void)SimRestart(adapter);
        *Added = (SIM_ADAPTER_ADDED){.Adapter = adapter->Id, .IfIndex = adapter->Id};
        memcpy(Added->Guid, &adapter->Guid, sizeof(Added->Guid));
    } else {
        status = STATUS_UNSUCCESSFUL;
    }
    SimReleaseMutex(&adapter->Mutex);
    SimDereferenceAdapter(adapter);
    return status;
}

NTSTATUS SimAddAdapter(const SIM_ADD_ADAPTER *Description, const void *Owner, SIM_ADAPTER_ADDED *Added)
{
    if (!IsValid(Description))
        return STATUS_INVALID_PARAMETER;
    SimHoldDrivers();
    NTSTATUS status = Plug(Description, Owner, Added);
    if (!NT_SUCCESS(status))
        SimReleaseDrivers();
    return status;
}

static NDIS_STATUS Perform(SIM_ADAPTER *Adapter, SIM_COMMAND Command)
{
    static void (*const infallible[ARRAYSIZE(Commands)])(SIM_ADAPTER *) = {
        [SIM_COMMAND_SHUTDOWN] = SimShutdown, [SIM_COMMAND_SLEEP] = SimSleep,
        [SIM_COMMAND_WAKE] = SimWake,         [SIM_COMMAND_UNBIND] = SimUnbind,
        [SIM_COMMAND_HALT] = SimHalt,         [SIM_COMMAND_SURPRISE_REMOVE] = SimSurpriseRemove,
    };
    switch (Command.Command) {
    case SIM_COMMAND_STATE:
        return NDIS_STATUS_SUCCESS;
    case SIM_COMMAND_PAUSE:
        SimPause(Adapter, NDIS_PAUSE_NDIS_INTERNAL);
        return NDIS_STATUS_SUCCESS;
    case SIM_COMMAND_RESTART:
        return SimRestart(Adapter);
    case SIM_COMMAND_RESET:
        return SimReset(Adapter);
    case SIM_COMMAND_REBIND:
        return Bind(Adapter);
    case SIM_COMMAND_SEND:
        return SimSendFrames(Adapter, Command.Argument);
    case SIM_COMMAND_RECEIVE:
        return SimReceiveFrames(Adapter, Command.Argument);
    default:
        infallible[Command.Command](Adapter);
        return NDIS_STATUS_SUCCESS;
    }
}

static NTSTATUS CheckState(SIM_ADAPTER *Adapter, unsigned Command)
{
    unsigned state = StateOf(Adapter);
    if (state == SIM_STATE_HALTED)
        return STATUS_NOT_FOUND;
    BOOLEAN bound = Adapter->Binding.Protocol != NULL;
    if (!(Commands[Command].States & 1u << state) || Commands[Command].Binding == (bound ? UNBOUND : BOUND))
        return STATUS_INVALID_DEVICE_STATE;
    return STATUS_SUCCESS;
}

NTSTATUS SimRunCommand(SIM_COMMAND Command, SIM_COMMAND_RESULT *Result)
{
    if (Command.Command >= ARRAYSIZE(Commands) || Command.Argument > SIM_MAX_FRAMES ||
        (Command.Argument != 0) != Commands[Command.Command].TakesFrames)
        return STATUS_INVALID_PARAMETER;
    SIM_ADAPTER *adapter = SimFindAdapter(Command.Adapter);
    if (adapter == NULL)
        return STATUS_NOT_FOUND;

    SimAcquireMutex(&adapter->Mutex);
    NTSTATUS status = CheckState(adapter, Command.Command);
    /* Windows calls a driver no more after its shutdown, so a binary is neither halted nor unloaded then. */
    if (NT_SUCCESS(status) && adapter->ShutDown && SIM_FOREIGN_MINIPORT && Command.Command == SIM_COMMAND_HALT) {
        *Result = (SIM_COMMAND_RESULT){.State = SIM_STATE_OFF};
    } else if (NT_SUCCESS(status)) {
        SimThread.Topology = adapter->Topology;
        Result->Result = (unsigned)Perform(adapter, Command);
        Result->State = StateOf(adapter);
        Result->Bound = adapter->Binding.Protocol != NULL;
    }
    SimReleaseMutex(&adapter->Mutex);
    SimDereferenceAdapter(adapter);
    if (NT_SUCCESS(status) && Result->State == SIM_STATE_HALTED)
        SimReleaseDrivers();
    return status;
}

NTSTATUS SimReport(ULONG Id, SIM_REPORT *Report)
{
    SIM_ADAPTER *adapter = SimFindAdapter(Id);
    if (adapter == NULL)
        return STATUS_NOT_FOUND;
    SimLock(&adapter->Lock);
    *Report = adapter->Report;
    SimUnlock(&adapter->Lock);
    Report->NdisAnswers = (unsigned)AtomicLoad(&adapter->NdisAnswers);
    SimDereferenceAdapter(adapter);
    return STATUS_SUCCESS;
}

void SimHaltAdaptersOf(const void *Owner)
{
    ULONG next = 0;
    for (SIM_ADAPTER *adapter; (adapter = SimNextAdapter(next)) != NULL; SimDereferenceAdapter(adapter)) {
        SIM_COMMAND_RESULT result;
        next = adapter->Id + 1;
        if (adapter->Owner == Owner)
            (void)SimRunCommand((SIM_COMMAND){.Adapter = adapter->Id, .Command = SIM_COMMAND_HALT}, &result);
    }
}
