/* What a new adapter is, and what it tells NDIS. */
#include "miniport.h"

/* The attributes and NDIS_STATISTICS_INFO name the same counters by different bits. */
#define SUPPORTED_STATISTICS                                                                                           \
    (NDIS_STATISTICS_XMIT_OK_SUPPORTED | NDIS_STATISTICS_RCV_OK_SUPPORTED | NDIS_STATISTICS_XMIT_ERROR_SUPPORTED |     \
     NDIS_STATISTICS_RCV_ERROR_SUPPORTED | NDIS_STATISTICS_DIRECTED_BYTES_XMIT_SUPPORTED |                             \
     NDIS_STATISTICS_DIRECTED_FRAMES_XMIT_SUPPORTED | NDIS_STATISTICS_MULTICAST_BYTES_XMIT_SUPPORTED |                 \
     NDIS_STATISTICS_MULTICAST_FRAMES_XMIT_SUPPORTED | NDIS_STATISTICS_BROADCAST_BYTES_XMIT_SUPPORTED |                \
     NDIS_STATISTICS_BROADCAST_FRAMES_XMIT_SUPPORTED | NDIS_STATISTICS_DIRECTED_BYTES_RCV_SUPPORTED |                  \
     NDIS_STATISTICS_DIRECTED_FRAMES_RCV_SUPPORTED | NDIS_STATISTICS_MULTICAST_BYTES_RCV_SUPPORTED |                   \
     NDIS_STATISTICS_MULTICAST_FRAMES_RCV_SUPPORTED | NDIS_STATISTICS_BROADCAST_BYTES_RCV_SUPPORTED |                  \
     NDIS_STATISTICS_BROADCAST_FRAMES_RCV_SUPPORTED | NDIS_STATISTICS_BYTES_RCV_SUPPORTED |                            \
     NDIS_STATISTICS_BYTES_XMIT_SUPPORTED | NDIS_STATISTICS_RCV_DISCARDS_SUPPORTED |                                   \
     NDIS_STATISTICS_XMIT_DISCARDS_SUPPORTED | NDIS_STATISTICS_GEN_STATISTICS_SUPPORTED)
#define VALID_STATISTICS                                                                                               \
    (NDIS_STATISTICS_FLAGS_VALID_DIRECTED_FRAMES_RCV | NDIS_STATISTICS_FLAGS_VALID_MULTICAST_FRAMES_RCV |              \
     NDIS_STATISTICS_FLAGS_VALID_BROADCAST_FRAMES_RCV | NDIS_STATISTICS_FLAGS_VALID_BYTES_RCV |                        \
     NDIS_STATISTICS_FLAGS_VALID_RCV_DISCARDS | NDIS_STATISTICS_FLAGS_VALID_RCV_ERROR |                                \
     NDIS_STATISTICS_FLAGS_VALID_DIRECTED_FRAMES_XMIT | NDIS_STATISTICS_FLAGS_VALID_MULTICAST_FRAMES_XMIT |            \
     NDIS_STATISTICS_FLAGS_VALID_BROADCAST_FRAMES_XMIT | NDIS_STATISTICS_FLAGS_VALID_BYTES_XMIT |                      \
     NDIS_STATISTICS_FLAGS_VALID_XMIT_ERROR | NDIS_STATISTICS_FLAGS_VALID_XMIT_DISCARDS |                              \
     NDIS_STATISTICS_FLAGS_VALID_DIRECTED_BYTES_RCV | NDIS_STATISTICS_FLAGS_VALID_MULTICAST_BYTES_RCV |                \
     NDIS_STATISTICS_FLAGS_VALID_BROADCAST_BYTES_RCV | NDIS_STATISTICS_FLAGS_VALID_DIRECTED_BYTES_XMIT |               \
     NDIS_STATISTICS_FLAGS_VALID_MULTICAST_BYTES_XMIT | NDIS_STATISTICS_FLAGS_VALID_BROADCAST_BYTES_XMIT)

VOID AdapterSetDefaults(_Inout_ ADAPTER *Adapter)
{
    Adapter->Link.Header.Type = NDIS_OBJECT_TYPE_DEFAULT;
    Adapter->Link.Header.Revision = NDIS_LINK_STATE_REVISION_1;
    Adapter->Link.Header.Size = NDIS_SIZEOF_LINK_STATE_REVISION_1;
    Adapter->Link.MediaConnectState = MediaConnectStateConnected;
    Adapter->ConnectStateAwake = MediaConnectStateConnected;
    Adapter->Link.MediaDuplexState = MediaDuplexStateFull;
    Adapter->Link.XmitLinkSpeed = ADAPTER_MAX_SPEED;
    Adapter->Link.RcvLinkSpeed = ADAPTER_MAX_SPEED;
    Adapter->Link.PauseFunctions = NdisPauseFunctionsUnsupported;
    Adapter->Link.AutoNegotiationFlags = ADAPTER_AUTO_NEGOTIATION;

    Adapter->Statistics.Header.Type = NDIS_OBJECT_TYPE_DEFAULT;
    Adapter->Statistics.Header.Revision = NDIS_STATISTICS_INFO_REVISION_1;
    Adapter->Statistics.Header.Size = NDIS_SIZEOF_STATISTICS_INFO_REVISION_1;
    Adapter->Statistics.SupportedStatistics = VALID_STATISTICS;

    Adapter->InterruptModeration = NdisInterruptModerationDisabled;
    Adapter->Lookahead = ADAPTER_MTU;
    RssInitialize(&Adapter->Rss);
}

NDIS_STATUS AdapterSetRegistrationAttributes(_In_ ADAPTER *Adapter)
{
    NDIS_MINIPORT_ADAPTER_REGISTRATION_ATTRIBUTES Attributes = {
        .Header = {NDIS_OBJECT_TYPE_MINIPORT_ADAPTER_REGISTRATION_ATTRIBUTES,
                   NDIS_MINIPORT_ADAPTER_REGISTRATION_ATTRIBUTES_REVISION_2,
                   NDIS_SIZEOF_MINIPORT_ADAPTER_REGISTRATION_ATTRIBUTES_REVISION_2},
        .MiniportAdapterContext = Adapter,
        /* NDIS would otherwise halt it for sleep, if its bus or the user rules out power management. */
        .AttributeFlags = NDIS_MINIPORT_ATTRIBUTES_NO_HALT_ON_SUSPEND | NDIS_MINIPORT_ATTRIBUTES_NO_PAUSE_ON_SUSPEND |
                          NDIS_MINIPORT_ATTRIBUTES_NDIS_WDM | NDIS_MINIPORT_ATTRIBUTES_SURPRISE_REMOVE_OK,
        /* NDIS may reset an adapter that holds a request for two of these, and a safe delay must not cause that. */
        .CheckForHangTimeInSeconds = 2 * NDISOID_LAB_MAX_SAFE_DELAY_MS / 1000,
        .InterfaceType = NdisInterfaceInternal,
    };

    return NdisMSetMiniportAttributes(Adapter->Handle, (PNDIS_MINIPORT_ADAPTER_ATTRIBUTES)&Attributes);
}

NDIS_STATUS AdapterSetGeneralAttributes(_In_ ADAPTER *Adapter)
{
    /* All zero: it sleeps when told to, and wakes the machine for nothing. */
    NDIS_PM_CAPABILITIES Power = {
        .Header = {NDIS_OBJECT_TYPE_DEFAULT, NDIS_PM_CAPABILITIES_REVISION_2,
                   NDIS_SIZEOF_NDIS_PM_CAPABILITIES_REVISION_2},
    };
    NDIS_RECEIVE_SCALE_CAPABILITIES Rss;
    NDIS_MINIPORT_ADAPTER_GENERAL_ATTRIBUTES Attributes = {
        .Header = {NDIS_OBJECT_TYPE_MINIPORT_ADAPTER_GENERAL_ATTRIBUTES,
                   NDIS_MINIPORT_ADAPTER_GENERAL_ATTRIBUTES_REVISION_2,
                   NDIS_SIZEOF_MINIPORT_ADAPTER_GENERAL_ATTRIBUTES_REVISION_2},
        .MediaType = NdisMedium802_3,
        .PhysicalMediumType = NdisPhysicalMediumUnspecified,
        .MtuSize = ADAPTER_MTU,
        .MaxXmitLinkSpeed = ADAPTER_MAX_SPEED,
        .XmitLinkSpeed = Adapter->Link.XmitLinkSpeed,
        .MaxRcvLinkSpeed = ADAPTER_MAX_SPEED,
        .RcvLinkSpeed = Adapter->Link.RcvLinkSpeed,
        .MediaConnectState = Adapter->Link.MediaConnectState,
        .MediaDuplexState = Adapter->Link.MediaDuplexState,
        .LookaheadSize = ADAPTER_MTU,
        .MacOptions = ADAPTER_MAC_OPTIONS,
        .SupportedPacketFilters = ADAPTER_PACKET_FILTERS,
        .MaxMulticastListSize = ADAPTER_MAX_MULTICAST,
        .MacAddressLength = MAC_LENGTH,
        .AccessType = NET_IF_ACCESS_BROADCAST,
        .DirectionType = NET_IF_DIRECTION_SENDRECEIVE,
        .ConnectionType = NET_IF_CONNECTION_DEDICATED,
        .IfType = IF_TYPE_ETHERNET_CSMACD,
        .IfConnectorPresent = FALSE,
        .SupportedStatistics = SUPPORTED_STATISTICS,
        .SupportedPauseFunctions = NdisPauseFunctionsUnsupported,
        .SupportedOidList = Adapter->Oids,
        .SupportedOidListLength = Adapter->OidCount * (ULONG)sizeof(NDIS_OID),
        .AutoNegotiationFlags = ADAPTER_AUTO_NEGOTIATION,
        .PowerManagementCapabilitiesEx = &Power,
    };

    RtlCopyMemory(Attributes.PermanentMacAddress, Adapter->Mac, MAC_LENGTH);
    RtlCopyMemory(Attributes.CurrentMacAddress, Adapter->Mac, MAC_LENGTH);
    if (Adapter->HasRss) {
        RssGetCapabilities(&Rss);
        Attributes.RecvScaleCapabilities = &Rss;
    }
    return NdisMSetMiniportAttributes(Adapter->Handle, (PNDIS_MINIPORT_ADAPTER_ATTRIBUTES)&Attributes);
}
