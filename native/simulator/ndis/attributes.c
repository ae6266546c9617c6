/* What a miniport declares about an adapter while it initializes. */
#include <stdlib.h>

#include "adapter.h"

#define PM_CAPABILITIES_REVISION_1_SIZE offsetof(NDIS_PM_CAPABILITIES, SupportedWakeUpEvents)
#define DEFAULT_HEADER(Revision, Size) ((NDIS_OBJECT_HEADER){NDIS_OBJECT_TYPE_DEFAULT, (Revision), (Size)})

static void SetRegistration(SIM_ADAPTER *Adapter, const NDIS_MINIPORT_ADAPTER_REGISTRATION_ATTRIBUTES *Attributes)
{
    SIM_CHECK_HEADER(Attributes, NDIS_OBJECT_TYPE_MINIPORT_ADAPTER_REGISTRATION_ATTRIBUTES,
                     NDIS_SIZEOF_MINIPORT_ADAPTER_REGISTRATION_ATTRIBUTES_REVISION_1,
                     NDIS_SIZEOF_MINIPORT_ADAPTER_REGISTRATION_ATTRIBUTES_REVISION_2);
    if ((Attributes->AttributeFlags & NDIS_MINIPORT_ATTRIBUTES_NDIS_WDM) &&
        !(Adapter->Miniport->Handlers.Flags & NDIS_WDM_DRIVER))
        SimViolation("BadAttributes", "a miniport with a WDM lower edge must register with NDIS_WDM_DRIVER");
    memcpy(&Adapter->Registration, Attributes, NDIS_SIZEOF_MINIPORT_ADAPTER_REGISTRATION_ATTRIBUTES_REVISION_1);
}

static void DeclarePower(SIM_ADAPTER *Adapter, const NDIS_PM_CAPABILITIES *Power)
{
    static const ULONG noWakeUp = 0;
    SimDeclare(Adapter, OID_PM_HARDWARE_CAPABILITIES, Power);
    SimDeclare(Adapter, OID_PM_CURRENT_CAPABILITIES, Power);
    SimDeclareBlank(Adapter, OID_PM_PARAMETERS, DEFAULT_HEADER(2, NDIS_SIZEOF_NDIS_PM_PARAMETERS_REVISION_2));
    SimDeclareBytes(Adapter, OID_PNP_ENABLE_WAKE_UP, &noWakeUp, sizeof(noWakeUp));
    SimDeclareBytes(Adapter, OID_PM_WOL_PATTERN_LIST, NULL, 0);
    SimDeclareBytes(Adapter, OID_PM_PROTOCOL_OFFLOAD_LIST, NULL, 0);
}

static void SetPower(SIM_ADAPTER *Adapter, const NDIS_PM_CAPABILITIES *Power)
{
    if (Power == NULL) {
        SimViolation("BadAttributes", "PowerManagementCapabilitiesEx is missing");
        return;
    }
    SIM_CHECK_HEADER(Power, NDIS_OBJECT_TYPE_DEFAULT, PM_CAPABILITIES_REVISION_1_SIZE,
                     NDIS_SIZEOF_NDIS_PM_CAPABILITIES_REVISION_2);
    if ((Power->Flags & NDIS_PM_SELECTIVE_SUSPEND_SUPPORTED) &&
        Adapter->Miniport->Handlers.SynchronousOidRequestHandler)
        SimViolation("BadAttributes", "selective suspend rules out the synchronous handler");
    if (Power->Header.Size >= PM_CAPABILITIES_REVISION_1_SIZE)
        DeclarePower(Adapter, Power);
}

/* Before NDIS 6.20 a miniport declared only the states that it can wake from. */
static void SetOldPower(SIM_ADAPTER *Adapter, const NDIS_PNP_CAPABILITIES *Old)
{
    NDIS_PM_CAPABILITIES power = {
        .Header = DEFAULT_HEADER(1, PM_CAPABILITIES_REVISION_1_SIZE),
        .MinMagicPacketWakeUp = Old->WakeUpCapabilities.MinMagicPacketWakeUp,
        .MinPatternWakeUp = Old->WakeUpCapabilities.MinPatternWakeUp,
        .MinLinkChangeWakeUp = Old->WakeUpCapabilities.MinLinkChangeWakeUp,
    };
    DeclarePower(Adapter, &power);
}

static void SetRss(SIM_ADAPTER *Adapter, const NDIS_RECEIVE_SCALE_CAPABILITIES *Rss)
{
    NDIS_RECEIVE_SCALE_CAPABILITIES *kept = &Adapter->RssCapabilities;
    /* A zeroed structure claims no RSS. */
    if (Rss->CapabilitiesFlags == 0)
        return;
    SIM_CHECK_HEADER(Rss, NDIS_OBJECT_TYPE_RSS_CAPABILITIES,
                     offsetof(NDIS_RECEIVE_SCALE_CAPABILITIES, NumberOfIndirectionTableEntries),
                     NDIS_SIZEOF_RECEIVE_SCALE_CAPABILITIES_REVISION_2,
                     NDIS_SIZEOF_RECEIVE_SCALE_CAPABILITIES_REVISION_3);
    memcpy(kept, Rss, min(Rss->Header.Size, NDIS_SIZEOF_RECEIVE_SCALE_CAPABILITIES_REVISION_3));
    Adapter->General.RecvScaleCapabilities = kept;
    USHORT entries = kept->NumberOfIndirectionTableEntries;
    if ((entries & (entries - 1)) != 0 || Rss->NumberOfInterruptMessages == 0)
        SimViolation("BadAttributes", "RSS needs an interrupt message, and a table whose size is a power of two");
    if (SimHasRssV2(Adapter) && !Adapter->Miniport->Handlers.SynchronousOidRequestHandler)
        SimViolation("BadAttributes", "RSSv2 needs the synchronous handler");
    SimDeclareBlank(Adapter, OID_GEN_RECEIVE_HASH, DEFAULT_HEADER(1, NDIS_SIZEOF_RECEIVE_HASH_PARAMETERS_REVISION_1));
}

/* Keeps the list twice: whole, and then without the statistics, whose numbers have a 2 in their third byte. */
static BOOLEAN SetOids(SIM_ADAPTER *Adapter, const NDIS_OID *Oids, ULONG Count)
{
    PNDIS_OID kept = calloc((size_t)Count * 2 + 1, sizeof(NDIS_OID));
    if (kept == NULL)
        return FALSE;
    Adapter->OperationalOids = kept + Count;
    Adapter->OperationalOidCount = 0;
    for (ULONG i = 0; i < Count; i++) {
        kept[i] = Oids[i];
        if (Oids[i] >> 24 == 0xFF || (Oids[i] >> 16 & 0xFF) != 0x02)
            Adapter->OperationalOids[Adapter->OperationalOidCount++] = Oids[i];
    }
    Adapter->General.SupportedOidList = kept;
    Adapter->General.SupportedOidListLength = Count * sizeof(NDIS_OID);
    return TRUE;
}

static NDIS_STATUS SetGeneral(SIM_ADAPTER *Adapter, const NDIS_MINIPORT_ADAPTER_GENERAL_ATTRIBUTES *Attributes)
{
    SIM_CHECK_HEADER(Attributes, NDIS_OBJECT_TYPE_MINIPORT_ADAPTER_GENERAL_ATTRIBUTES,
                     NDIS_SIZEOF_MINIPORT_ADAPTER_GENERAL_ATTRIBUTES_REVISION_1,
                     NDIS_SIZEOF_MINIPORT_ADAPTER_GENERAL_ATTRIBUTES_REVISION_2);
    if (Adapter->Registration.Header.Type == 0 || Adapter->General.Header.Type != 0)
        SimViolation("BadAttributes", "general attributes are set once, after the registration attributes");
    ULONG oidCount = Attributes->SupportedOidList != NULL ? Attributes->SupportedOidListLength / sizeof(NDIS_OID) : 0;
    if (Attributes->MacAddressLength > NDIS_MAX_PHYS_ADDRESS_LENGTH || oidCount == 0 ||
        Attributes->SupportedOidListLength % sizeof(NDIS_OID) != 0)
        SimViolation("BadAttributes", "the address or the list of OIDs has an impossible length");
    if (Attributes->MediaType == NdisMedium802_3 && !(Attributes->MacOptions & NDIS_MAC_OPTION_8021P_PRIORITY))
        SimViolation("BadAttributes", "an Ethernet miniport must offer NDIS_MAC_OPTION_8021P_PRIORITY");
    if (Attributes->Header.Revision >= NDIS_MINIPORT_ADAPTER_GENERAL_ATTRIBUTES_REVISION_2)
        SetPower(Adapter, Attributes->PowerManagementCapabilitiesEx);
    else if (Attributes->PowerManagementCapabilities != NULL)
        SetOldPower(Adapter, Attributes->PowerManagementCapabilities);

    NDIS_MINIPORT_ADAPTER_GENERAL_ATTRIBUTES *general = &Adapter->General;
    free(general->SupportedOidList);
    memcpy(general, Attributes, NDIS_SIZEOF_MINIPORT_ADAPTER_GENERAL_ATTRIBUTES_REVISION_1);
    general->MacAddressLength = min(general->MacAddressLength, NDIS_MAX_PHYS_ADDRESS_LENGTH);
    general->RecvScaleCapabilities = NULL;
    if (!SetOids(Adapter, Attributes->SupportedOidList, oidCount)) {
        RtlZeroMemory(general, sizeof(*general));
        return NDIS_STATUS_RESOURCES;
    }
    if (Attributes->RecvScaleCapabilities != NULL)
        SetRss(Adapter, Attributes->RecvScaleCapabilities);
    Adapter->LinkState = (NDIS_LINK_STATE){
        .Header = {NDIS_OBJECT_TYPE_DEFAULT, NDIS_LINK_STATE_REVISION_1, NDIS_SIZEOF_LINK_STATE_REVISION_1},
        .MediaConnectState = Attributes->MediaConnectState,
        .MediaDuplexState = Attributes->MediaDuplexState,
        .XmitLinkSpeed = Attributes->XmitLinkSpeed,
        .RcvLinkSpeed = Attributes->RcvLinkSpeed,
        .PauseFunctions = (NDIS_SUPPORTED_PAUSE_FUNCTIONS)Attributes->SupportedPauseFunctions,
        .AutoNegotiationFlags = Attributes->AutoNegotiationFlags,
    };
    return NDIS_STATUS_SUCCESS;
}

static void SetOffload(SIM_ADAPTER *Adapter, const NDIS_MINIPORT_ADAPTER_OFFLOAD_ATTRIBUTES *Attributes)
{
    SIM_CHECK_HEADER(Attributes, NDIS_OBJECT_TYPE_MINIPORT_ADAPTER_OFFLOAD_ATTRIBUTES,
                     NDIS_SIZEOF_MINIPORT_ADAPTER_OFFLOAD_ATTRIBUTES_REVISION_1);
    SimDeclare(Adapter, OID_TCP_OFFLOAD_CURRENT_CONFIG, Attributes->DefaultOffloadConfiguration);
    SimDeclare(Adapter, OID_TCP_OFFLOAD_HARDWARE_CAPABILITIES, Attributes->HardwareOffloadCapabilities);
    SimDeclare(Adapter, OID_TCP_CONNECTION_OFFLOAD_CURRENT_CONFIG,
               Attributes->DefaultTcpConnectionOffloadConfiguration);
    SimDeclare(Adapter, OID_TCP_CONNECTION_OFFLOAD_HARDWARE_CAPABILITIES,
               Attributes->TcpConnectionOffloadHardwareCapabilities);
}

/* NDIS says in the same structure what is to be split, and this one asks for nothing. */
static void SetHeaderDataSplit(SIM_ADAPTER *Adapter, PNDIS_HD_SPLIT_ATTRIBUTES Split)
{
    NDIS_HD_SPLIT_CURRENT_CONFIG config = {
        .Header = DEFAULT_HEADER(1, sizeof(config)),
        .HardwareCapabilities = Split->HardwareCapabilities,
        .CurrentCapabilities = Split->CurrentCapabilities,
    };
    Split->HDSplitFlags = Split->BackfillSize = Split->MaxHeaderSize = 0;
    SimDeclare(Adapter, OID_GEN_HD_SPLIT_CURRENT_CONFIG, &config);
}

/* The capabilities begin with the same members as the global parameters. */
static void SetReceiveFilters(SIM_ADAPTER *Adapter, const void *Current)
{
    NDIS_RECEIVE_FILTER_GLOBAL_PARAMETERS global;
    memcpy(&global, Current, sizeof(global));
    global.Header = DEFAULT_HEADER(1, sizeof(global));
    global.Flags = 0;
    SimDeclare(Adapter, OID_RECEIVE_FILTER_CURRENT_CAPABILITIES, Current);
    SimDeclare(Adapter, OID_RECEIVE_FILTER_GLOBAL_PARAMETERS, &global);
    SimDeclareBlank(Adapter, OID_RECEIVE_FILTER_ENUM_QUEUES,
                    DEFAULT_HEADER(1, NDIS_SIZEOF_RECEIVE_QUEUE_INFO_ARRAY_REVISION_1));
}

static void SetHardwareAssist(SIM_ADAPTER *Adapter, const NDIS_MINIPORT_ADAPTER_HARDWARE_ASSIST_ATTRIBUTES *Attributes)
{
    static const NDIS_OBJECT_HEADER qos = {NDIS_OBJECT_TYPE_QOS_PARAMETERS, 1, NDIS_SIZEOF_QOS_PARAMETERS_REVISION_1};
    NDIS_MINIPORT_ADAPTER_HARDWARE_ASSIST_ATTRIBUTES given = {0};
    memcpy(&given, Attributes,
           SIM_CHECK_HEADER(Attributes, NDIS_OBJECT_TYPE_MINIPORT_ADAPTER_HARDWARE_ASSIST_ATTRIBUTES,
                            NDIS_SIZEOF_MINIPORT_ADAPTER_HARDWARE_ASSIST_ATTRIBUTES_REVISION_1,
                            NDIS_SIZEOF_MINIPORT_ADAPTER_HARDWARE_ASSIST_ATTRIBUTES_REVISION_2,
                            NDIS_SIZEOF_MINIPORT_ADAPTER_HARDWARE_ASSIST_ATTRIBUTES_REVISION_3));
    SimDeclare(Adapter, OID_RECEIVE_FILTER_HARDWARE_CAPABILITIES, given.HardwareReceiveFilterCapabilities);
    SimDeclare(Adapter, OID_NIC_SWITCH_HARDWARE_CAPABILITIES, given.HardwareNicSwitchCapabilities);
    SimDeclare(Adapter, OID_NIC_SWITCH_CURRENT_CAPABILITIES, given.CurrentNicSwitchCapabilities);
    SimDeclare(Adapter, OID_SRIOV_HARDWARE_CAPABILITIES, given.HardwareSriovCapabilities);
    SimDeclare(Adapter, OID_SRIOV_CURRENT_CAPABILITIES, given.CurrentSriovCapabilities);
    SimDeclare(Adapter, OID_QOS_HARDWARE_CAPABILITIES, given.HardwareQosCapabilities);
    SimDeclare(Adapter, OID_QOS_CURRENT_CAPABILITIES, given.CurrentQosCapabilities);
    if (given.HDSplitAttributes != NULL)
        SetHeaderDataSplit(Adapter, given.HDSplitAttributes);
    if (given.CurrentReceiveFilterCapabilities != NULL)
        SetReceiveFilters(Adapter, given.CurrentReceiveFilterCapabilities);
    if (given.CurrentSriovCapabilities != NULL)
        SimDeclareBlank(Adapter, OID_NIC_SWITCH_ENUM_SWITCHES,
                        DEFAULT_HEADER(1, NDIS_SIZEOF_NIC_SWITCH_INFO_ARRAY_REVISION_1));
    if (given.CurrentQosCapabilities != NULL) {
        SimDeclareBlank(Adapter, OID_QOS_OPERATIONAL_PARAMETERS, qos);
        SimDeclareBlank(Adapter, OID_QOS_REMOTE_PARAMETERS, qos);
    }
}

static void SetAddDevice(SIM_ADAPTER *Adapter, const NDIS_MINIPORT_ADD_DEVICE_REGISTRATION_ATTRIBUTES *Attributes)
{
    SIM_CHECK_HEADER(Attributes, NDIS_OBJECT_TYPE_MINIPORT_ADD_DEVICE_REGISTRATION_ATTRIBUTES,
                     NDIS_SIZEOF_MINIPORT_ADD_DEVICE_REGISTRATION_ATTRIBUTES_REVISION_1);
    Adapter->AddDeviceContext = Attributes->MiniportAddDeviceContext;
}

NDIS_STATUS NdisMSetMiniportAttributes(NDIS_HANDLE Miniport, PNDIS_MINIPORT_ADAPTER_ATTRIBUTES Attributes)
{
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    SIM_ADAPTER *adapter = SimAdapterFromHandle(Miniport, __func__);
    if (!adapter->Initializing) {
        SimViolation("BadAttributes", "attributes can be set only while the adapter initializes");
        return NDIS_STATUS_FAILURE;
    }
    if (SimShouldFailOurs())
        return NDIS_STATUS_RESOURCES;
    switch (Attributes->Header.Type) {
    case NDIS_OBJECT_TYPE_MINIPORT_ADAPTER_GENERAL_ATTRIBUTES:
        return SetGeneral(adapter, &Attributes->GeneralAttributes);
    case NDIS_OBJECT_TYPE_MINIPORT_ADAPTER_REGISTRATION_ATTRIBUTES:
        SetRegistration(adapter, &Attributes->RegistrationAttributes);
        return NDIS_STATUS_SUCCESS;
    case NDIS_OBJECT_TYPE_MINIPORT_ADAPTER_OFFLOAD_ATTRIBUTES:
        SetOffload(adapter, (const void *)Attributes);
        return NDIS_STATUS_SUCCESS;
    case NDIS_OBJECT_TYPE_MINIPORT_ADAPTER_HARDWARE_ASSIST_ATTRIBUTES:
        SetHardwareAssist(adapter, (const void *)Attributes);
        return NDIS_STATUS_SUCCESS;
    case NDIS_OBJECT_TYPE_MINIPORT_ADD_DEVICE_REGISTRATION_ATTRIBUTES:
        SetAddDevice(adapter, (const void *)Attributes);
        return NDIS_STATUS_SUCCESS;
    /* No query is answered from these, and nothing here would use what they offer. */
    case NDIS_OBJECT_TYPE_MINIPORT_ADAPTER_NATIVE_802_11_ATTRIBUTES:
    case NDIS_OBJECT_TYPE_MINIPORT_ADAPTER_NDK_ATTRIBUTES:
    case NDIS_OBJECT_TYPE_MINIPORT_ADAPTER_PACKET_DIRECT_ATTRIBUTES:
        return NDIS_STATUS_SUCCESS;
    default:
        SimViolation("BadObjectHeader", "%s was given the unknown type 0x%02X", __func__, Attributes->Header.Type);
        return NDIS_STATUS_INVALID_PARAMETER;
    }
}
