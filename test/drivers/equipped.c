/*
 * A miniport that uses the parts of NDIS that the others leave alone: a version above 6.80, optional handlers, hardware
 * assists, ports, a pended restart, and asking for its own reset and removal. It has one adapter at a time, and keeps a
 * letter for each event in a diary.
 */
#include "equipped.h"

#include "cards/basics.h"
#include "oid_buffer.h"

#define OID_EQUIPPED_DIARY 0xFF00E001
#define OID_EQUIPPED_RESET 0xFF00E002
#define OID_EQUIPPED_REMOVE 0xFF00E003
#define OID_EQUIPPED_DROP_PORT 0xFF00E004
#define OID_EQUIPPED_TIMESTAMPS 0xFF00E005
#define TIMESTAMP_CAPABILITY_STATUS 0x40051000
#define CAPABILITY_WORDS 48

static NDIS_HANDLE Driver, Miniport;
static NDIS_PORT Ports[2];
static int Restarts;
static char Diary[64];
static volatile LONG DiaryLength;

static void Note(char Event)
{
    Diary[(InterlockedIncrement(&DiaryLength) - 1) % sizeof(Diary)] = Event;
}

static NDIS_STATUS AddDevice(NDIS_HANDLE Handle, NDIS_HANDLE DriverContext)
{
    UNREFERENCED_PARAMETER(DriverContext);
    NDIS_MINIPORT_ADD_DEVICE_REGISTRATION_ATTRIBUTES attributes = {
        .Header = {NDIS_OBJECT_TYPE_MINIPORT_ADD_DEVICE_REGISTRATION_ATTRIBUTES, 1, sizeof(attributes)},
        .MiniportAddDeviceContext = Diary,
    };
    Note('A');
    return NdisMSetMiniportAttributes(Handle, (void *)&attributes);
}

static void RemoveDevice(NDIS_HANDLE Context)
{
    Note(Context == Diary ? 'D' : '?');
}

static NDIS_STATUS SetOptions(NDIS_HANDLE Handle, NDIS_HANDLE DriverContext)
{
    UNREFERENCED_PARAMETER(DriverContext);
    NDIS_MINIPORT_PNP_CHARACTERISTICS pnp = {
        .Header = {NDIS_OBJECT_TYPE_MINIPORT_PNP_CHARACTERISTICS, 1, sizeof(pnp)},
        .MiniportAddDeviceHandler = AddDevice,
        .MiniportRemoveDeviceHandler = RemoveDevice,
    };
    return NdisSetOptionalHandlers(Handle, (void *)&pnp);
}

/* Each structure of capabilities has its own number in the three words after its header. */
static void *Capabilities(ULONG Words[CAPABILITY_WORDS], ULONG Number)
{
    const NDIS_OBJECT_HEADER header = {NDIS_OBJECT_TYPE_DEFAULT, 1, CAPABILITY_WORDS * sizeof(ULONG)};
    RtlCopyMemory(Words, &header, sizeof(header));
    Words[1] = Words[2] = Words[3] = Number;
    return Words;
}

static NDIS_STATUS SetAssists(void)
{
    ULONG words[8][CAPABILITY_WORDS] = {0};
    NDIS_HD_SPLIT_ATTRIBUTES split = {.HardwareCapabilities = 3, .CurrentCapabilities = 1};
    NDIS_MINIPORT_ADAPTER_HARDWARE_ASSIST_ATTRIBUTES attributes = {
        .Header = {NDIS_OBJECT_TYPE_MINIPORT_ADAPTER_HARDWARE_ASSIST_ATTRIBUTES, 4, sizeof(attributes)},
        .HDSplitAttributes = &split,
        .HardwareReceiveFilterCapabilities = Capabilities(words[0], 1),
        .CurrentReceiveFilterCapabilities = Capabilities(words[1], 2),
        .HardwareNicSwitchCapabilities = Capabilities(words[2], 3),
        .CurrentNicSwitchCapabilities = Capabilities(words[3], 4),
        .HardwareSriovCapabilities = Capabilities(words[4], 5),
        .CurrentSriovCapabilities = Capabilities(words[5], 6),
        .HardwareQosCapabilities = Capabilities(words[6], 7),
        .CurrentQosCapabilities = Capabilities(words[7], 8),
    };
    return NdisMSetMiniportAttributes(Miniport, (void *)&attributes);
}

static NDIS_STATUS ChangePorts(NET_PNP_EVENT_CODE Event, void *Buffer, ULONG Length)
{
    NET_PNP_EVENT_NOTIFICATION notification = {
        .Header = {NDIS_OBJECT_TYPE_DEFAULT, 1, NDIS_SIZEOF_NET_PNP_EVENT_NOTIFICATION_REVISION_1},
        .NetPnPEvent = {.NetEvent = Event, .Buffer = Buffer, .BufferLength = Length},
    };
    return NdisMNetPnPEvent(Miniport, &notification);
}

static NDIS_STATUS Initialize(NDIS_HANDLE Handle, NDIS_HANDLE DriverContext, PNDIS_MINIPORT_INIT_PARAMETERS Parameters)
{
    UNREFERENCED_PARAMETER(DriverContext);
    NDIS_PNP_CAPABILITIES power = {.WakeUpCapabilities.MinMagicPacketWakeUp = NdisDeviceStateD3};
    NDIS_MINIPORT_ADAPTER_ATTRIBUTES general = CardGeneralAttributes();
    general.GeneralAttributes.PowerManagementCapabilities = &power;
    general.GeneralAttributes.MaxMulticastListSize = 1000;
    Note(Parameters->MiniportAddDeviceContext == Diary ? 'I' : '?');
    Miniport = Handle;
    Restarts = 0;
    NDIS_STATUS status = CardSetRegistrationAttributes(Miniport, &Miniport, 0);
    status |= NdisMSetMiniportAttributes(Miniport, &general);
    status |= SetAssists();
    for (size_t i = 0; i < ARRAYSIZE(Ports); i++) {
        Ports[i] = (NDIS_PORT){
            .Next = i == 0 ? &Ports[1] : NULL,
            .PortCharacteristics = {.Header = {NDIS_OBJECT_TYPE_DEFAULT, 1, sizeof(NDIS_PORT_CHARACTERISTICS)},
                                    .XmitLinkSpeed = 100 + i},
        };
        status |= NdisMAllocatePort(Miniport, &Ports[i].PortCharacteristics);
    }
    return status | ChangePorts(NetEventPortActivation, Ports, sizeof(Ports));
}

static void Halt(NDIS_HANDLE Context, NDIS_HALT_ACTION Action)
{
    UNREFERENCED_PARAMETER(Context);
    UNREFERENCED_PARAMETER(Action);
    Note('H');
}

static NDIS_STATUS Restart(NDIS_HANDLE Context, PNDIS_MINIPORT_RESTART_PARAMETERS Parameters)
{
    UNREFERENCED_PARAMETER(Context);
    UNREFERENCED_PARAMETER(Parameters);
    /* Only the first restart of an adapter succeeds. */
    Note('R');
    NdisMRestartComplete(Miniport, Restarts++ == 0 ? NDIS_STATUS_SUCCESS : NDIS_STATUS_RESOURCES);
    return NDIS_STATUS_PENDING;
}

static NDIS_STATUS Reset(NDIS_HANDLE Context, PBOOLEAN AddressingReset)
{
    UNREFERENCED_PARAMETER(Context);
    *AddressingReset = FALSE;
    Note('X');
    NdisMResetComplete(Miniport, NDIS_STATUS_SUCCESS, TRUE);
    return NDIS_STATUS_PENDING;
}

static void NotifyPnP(NDIS_HANDLE Context, PNET_DEVICE_PNP_EVENT Event)
{
    UNREFERENCED_PARAMETER(Context);
    Note(Event->DevicePnPEvent == NdisDevicePnPEventPowerProfileChanged ? 'P' : '?');
}

static void Shutdown(NDIS_HANDLE Context, NDIS_SHUTDOWN_ACTION Action)
{
    UNREFERENCED_PARAMETER(Context);
    Note(Action == NdisShutdownPowerOff ? 'S' : '?');
}

/* An active port cannot be freed. */
static NDIS_STATUS DropPort(void)
{
    NDIS_PORT_NUMBER number = Ports[0].PortCharacteristics.PortNumber;
    if (NdisMFreePort(Miniport, number) != NDIS_STATUS_INVALID_PORT_STATE)
        return NDIS_STATUS_FAILURE;
    NDIS_STATUS status = ChangePorts(NetEventPortDeactivation, &number, sizeof(number));
    return status == NDIS_STATUS_SUCCESS ? NdisMFreePort(Miniport, number) : status;
}

static NDIS_STATUS Request(NDIS_HANDLE Context, PNDIS_OID_REQUEST Request)
{
    UNREFERENCED_PARAMETER(Context);
    OID_BUFFER buffer = OidBufferOf(Request);
    ULONG words[CAPABILITY_WORDS] = {0};
    NDIS_STATUS_INDICATION indication =
        CardIndication(Miniport, TIMESTAMP_CAPABILITY_STATUS, Capabilities(words, 9), sizeof(words));
    NDIS_STATUS status = NDIS_STATUS_SUCCESS;
    Request->SupportedRevision = 1;
    if (Request->DATA.Oid == OID_EQUIPPED_DIARY)
        status = OidBufferWrite(&buffer, Diary, (ULONG)InterlockedExchange(&DiaryLength, 0) % sizeof(Diary));
    else if (Request->DATA.Oid == OID_EQUIPPED_RESET)
        NdisMResetMiniport(Miniport);
    else if (Request->DATA.Oid == OID_EQUIPPED_REMOVE)
        status = NdisMRemoveMiniport(Miniport);
    else if (Request->DATA.Oid == OID_EQUIPPED_DROP_PORT)
        status = DropPort();
    else if (Request->DATA.Oid == OID_EQUIPPED_TIMESTAMPS)
        NdisMIndicateStatusEx(Miniport, &indication);
    else if (Request->RequestType == NdisRequestSetInformation)
        Note('s');
    else
        status = NDIS_STATUS_INVALID_OID;
    OidBufferStore(Request, &buffer);
    return status;
}

static void Unload(PDRIVER_OBJECT DriverObject)
{
    UNREFERENCED_PARAMETER(DriverObject);
    NdisMDeregisterMiniportDriver(Driver);
}

NTSTATUS EquippedEntry(PDRIVER_OBJECT DriverObject, PUNICODE_STRING RegistryPath)
{
    NDIS_MINIPORT_DRIVER_CHARACTERISTICS characteristics = CardCharacteristics();
    characteristics.MinorNdisVersion = 85;
    characteristics.SetOptionsHandler = SetOptions;
    characteristics.InitializeHandlerEx = Initialize;
    characteristics.HaltHandlerEx = Halt;
    characteristics.UnloadHandler = Unload;
    characteristics.RestartHandler = Restart;
    characteristics.ResetHandlerEx = Reset;
    characteristics.DevicePnPEventNotifyHandler = NotifyPnP;
    characteristics.ShutdownHandlerEx = Shutdown;
    characteristics.OidRequestHandler = Request;
    characteristics.CancelOidRequestHandler = characteristics.CancelSendHandler;
    return NdisMRegisterMiniportDriver(DriverObject, RegistryPath, NULL, &characteristics, &Driver);
}
