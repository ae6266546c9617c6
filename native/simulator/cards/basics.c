#include "basics.h"

#define LINK_SPEED 1000000000
#define MTU 1500
#define TICKS_PER_MS 10000

static NDIS_STATUS Pause(NDIS_HANDLE Context, PNDIS_MINIPORT_PAUSE_PARAMETERS Parameters)
{
    UNREFERENCED_PARAMETER(Context);
    UNREFERENCED_PARAMETER(Parameters);
    return NDIS_STATUS_SUCCESS;
}

static NDIS_STATUS Restart(NDIS_HANDLE Context, PNDIS_MINIPORT_RESTART_PARAMETERS Parameters)
{
    UNREFERENCED_PARAMETER(Context);
    UNREFERENCED_PARAMETER(Parameters);
    return NDIS_STATUS_SUCCESS;
}

static void Send(NDIS_HANDLE Context, PNET_BUFFER_LIST Lists, NDIS_PORT_NUMBER Port, ULONG Flags)
{
    UNREFERENCED_PARAMETER(Port);
    UNREFERENCED_PARAMETER(Flags);
    for (PNET_BUFFER_LIST list = Lists; list != NULL; list = list->Next)
        list->Status = NDIS_STATUS_SUCCESS;
    NdisMSendNetBufferListsComplete(*(NDIS_HANDLE *)Context, Lists, 0);
}

static void Return(NDIS_HANDLE Context, PNET_BUFFER_LIST Lists, ULONG Flags)
{
    UNREFERENCED_PARAMETER(Context);
    UNREFERENCED_PARAMETER(Lists);
    UNREFERENCED_PARAMETER(Flags);
}

static void CancelSend(NDIS_HANDLE Context, PVOID Id)
{
    UNREFERENCED_PARAMETER(Context);
    UNREFERENCED_PARAMETER(Id);
}

static void NotifyPnP(NDIS_HANDLE Context, PNET_DEVICE_PNP_EVENT Event)
{
    UNREFERENCED_PARAMETER(Context);
    UNREFERENCED_PARAMETER(Event);
}

static void Shutdown(NDIS_HANDLE Context, NDIS_SHUTDOWN_ACTION Action)
{
    UNREFERENCED_PARAMETER(Context);
    UNREFERENCED_PARAMETER(Action);
}

NDIS_MINIPORT_DRIVER_CHARACTERISTICS CardCharacteristics(void)
{
    return (NDIS_MINIPORT_DRIVER_CHARACTERISTICS){
        .Header = {NDIS_OBJECT_TYPE_MINIPORT_DRIVER_CHARACTERISTICS, NDIS_MINIPORT_DRIVER_CHARACTERISTICS_REVISION_3,
                   NDIS_SIZEOF_MINIPORT_DRIVER_CHARACTERISTICS_REVISION_3},
        .MajorNdisVersion = 6,
        .MinorNdisVersion = 80,
        .PauseHandler = Pause,
        .RestartHandler = Restart,
        .SendNetBufferListsHandler = Send,
        .ReturnNetBufferListsHandler = Return,
        .CancelSendHandler = CancelSend,
        .DevicePnPEventNotifyHandler = NotifyPnP,
        .ShutdownHandlerEx = Shutdown,
    };
}

NDIS_STATUS CardSetRegistrationAttributes(NDIS_HANDLE Miniport, NDIS_HANDLE Context, ULONG Flags)
{
    NDIS_MINIPORT_ADAPTER_ATTRIBUTES attributes = {
        .RegistrationAttributes = {
            .Header = {NDIS_OBJECT_TYPE_MINIPORT_ADAPTER_REGISTRATION_ATTRIBUTES,
                       NDIS_MINIPORT_ADAPTER_REGISTRATION_ATTRIBUTES_REVISION_1,
                       NDIS_SIZEOF_MINIPORT_ADAPTER_REGISTRATION_ATTRIBUTES_REVISION_1},
            .MiniportAdapterContext = Context,
            .AttributeFlags = NDIS_MINIPORT_ATTRIBUTES_HARDWARE_DEVICE | Flags,
            .InterfaceType = NdisInterfacePci,
        }};
    return NdisMSetMiniportAttributes(Miniport, &attributes);
}

NDIS_MINIPORT_ADAPTER_ATTRIBUTES CardGeneralAttributes(void)
{
    static NDIS_OID oids[] = {OID_GEN_SUPPORTED_LIST, OID_GEN_VENDOR_DESCRIPTION, OID_GEN_CURRENT_PACKET_FILTER,
                              OID_GEN_CURRENT_LOOKAHEAD, OID_802_3_MULTICAST_LIST};
    return (NDIS_MINIPORT_ADAPTER_ATTRIBUTES){
        .GeneralAttributes = {
            .Header = {NDIS_OBJECT_TYPE_MINIPORT_ADAPTER_GENERAL_ATTRIBUTES,
                       NDIS_MINIPORT_ADAPTER_GENERAL_ATTRIBUTES_REVISION_1,
                       NDIS_SIZEOF_MINIPORT_ADAPTER_GENERAL_ATTRIBUTES_REVISION_1},
            .MediaType = NdisMedium802_3,
            .PhysicalMediumType = NdisPhysicalMedium802_3,
            .MtuSize = MTU,
            .MaxXmitLinkSpeed = LINK_SPEED,
            .XmitLinkSpeed = LINK_SPEED,
            .MaxRcvLinkSpeed = LINK_SPEED,
            .RcvLinkSpeed = LINK_SPEED,
            .MediaConnectState = MediaConnectStateConnected,
            .MediaDuplexState = MediaDuplexStateFull,
            .LookaheadSize = MTU,
            .MacOptions = NDIS_MAC_OPTION_8021P_PRIORITY,
            .MaxMulticastListSize = 32,
            .MacAddressLength = ETH_LENGTH_OF_ADDRESS,
            .PermanentMacAddress = {0x02, 0x00, 0x5E, 0x10, 0x00, 0x01},
            .CurrentMacAddress = {0x02, 0x00, 0x5E, 0x10, 0x00, 0x01},
            .IfType = IF_TYPE_ETHERNET_CSMACD,
            .IfConnectorPresent = TRUE,
            .SupportedOidList = oids,
            .SupportedOidListLength = sizeof(oids),
        }};
}

NDIS_STATUS_INDICATION CardIndication(NDIS_HANDLE Miniport, NDIS_STATUS Code, void *Data, ULONG Length)
{
    return (NDIS_STATUS_INDICATION){
        .Header = {NDIS_OBJECT_TYPE_STATUS_INDICATION, NDIS_STATUS_INDICATION_REVISION_1,
                   NDIS_SIZEOF_STATUS_INDICATION_REVISION_1},
        .SourceHandle = Miniport,
        .StatusCode = Code,
        .StatusBuffer = Data,
        .StatusBufferSize = Length,
    };
}

NDIS_HANDLE CardAllocateTimer(NDIS_HANDLE Miniport, NDIS_TIMER_FUNCTION *Function, void *Context)
{
    NDIS_TIMER_CHARACTERISTICS characteristics = {
        .Header = {NDIS_OBJECT_TYPE_TIMER_CHARACTERISTICS, NDIS_TIMER_CHARACTERISTICS_REVISION_1,
                   NDIS_SIZEOF_TIMER_CHARACTERISTICS_REVISION_1},
        .AllocationTag = CARD_TAG,
        .TimerFunction = Function,
        .FunctionContext = Context,
    };
    NDIS_HANDLE timer;
    return NdisAllocateTimerObject(Miniport, &characteristics, &timer) == NDIS_STATUS_SUCCESS ? timer : NULL;
}

LARGE_INTEGER CardDueTime(ULONG Milliseconds)
{
    return (LARGE_INTEGER){.QuadPart = -(LONGLONG)Milliseconds * TICKS_PER_MS};
}
