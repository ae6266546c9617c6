// Who answers a query that is sent to an NDIS 6 miniport, as each OID's page says. Sets are another matter.

/**
 * - `miniport`: the query reaches the driver.
 * - `attributes`: NDIS answers from what the driver declared at initialisation, or has indicated since.
 * - `statistics`: NDIS answers from the driver's `OID_GEN_STATISTICS`.
 * - `protocols`: NDIS answers from its record of what protocols have set.
 * - `ndis`: NDIS answers from what it knows itself, such as names, ports and the bus.
 * - `provider`: only interface providers get the query. NDIS is the provider for a miniport.
 * - `unspecified`: the page calls it obsolete or not requested and names nobody, or says nothing of NDIS 6.
 *   No driver has to answer it, though the query may reach one.
 */
export type Answerer = 'miniport' | 'attributes' | 'statistics' | 'protocols' | 'ndis' | 'provider' | 'unspecified';

/** The member of NDIS_STATISTICS_INFO that each single counter is taken from. */
export const STATISTICS_MEMBERS = {
  OID_GEN_RCV_DISCARDS: 'ifInDiscards',
  OID_GEN_RCV_ERROR: 'ifInErrors',
  OID_GEN_BYTES_RCV: 'ifHCInOctets',
  OID_GEN_DIRECTED_FRAMES_RCV: 'ifHCInUcastPkts',
  OID_GEN_MULTICAST_FRAMES_RCV: 'ifHCInMulticastPkts',
  OID_GEN_BROADCAST_FRAMES_RCV: 'ifHCInBroadcastPkts',
  OID_GEN_BYTES_XMIT: 'ifHCOutOctets',
  OID_GEN_DIRECTED_FRAMES_XMIT: 'ifHCOutUcastPkts',
  OID_GEN_MULTICAST_FRAMES_XMIT: 'ifHCOutMulticastPkts',
  OID_GEN_BROADCAST_FRAMES_XMIT: 'ifHCOutBroadcastPkts',
  OID_GEN_XMIT_ERROR: 'ifOutErrors',
  OID_GEN_XMIT_DISCARDS: 'ifOutDiscards',
  OID_GEN_DIRECTED_BYTES_RCV: 'ifHCInUcastOctets',
  OID_GEN_MULTICAST_BYTES_RCV: 'ifHCInMulticastOctets',
  OID_GEN_BROADCAST_BYTES_RCV: 'ifHCInBroadcastOctets',
  OID_GEN_DIRECTED_BYTES_XMIT: 'ifHCOutUcastOctets',
  OID_GEN_MULTICAST_BYTES_XMIT: 'ifHCOutMulticastOctets',
  OID_GEN_BROADCAST_BYTES_XMIT: 'ifHCOutBroadcastOctets',
} as const;

/** Every query that is not the miniport's. */
export const ANSWERED_ELSEWHERE: Readonly<Record<Exclude<Answerer, 'miniport'>, readonly string[]>> = {
  attributes: [
    // The pages of these three are silent; that of NDIS_MINIPORT_ADAPTER_GENERAL_ATTRIBUTES has a member for each.
    'OID_802_3_CURRENT_ADDRESS',
    'OID_802_3_MAXIMUM_LIST_SIZE',
    'OID_802_3_PERMANENT_ADDRESS',

    'OID_GEN_DRIVER_VERSION',
    'OID_GEN_HD_SPLIT_CURRENT_CONFIG',
    'OID_GEN_LINK_STATE',
    'OID_GEN_MAC_OPTIONS',
    'OID_GEN_MAXIMUM_FRAME_SIZE',
    'OID_GEN_MAXIMUM_LOOKAHEAD',
    'OID_GEN_MAX_LINK_SPEED',
    'OID_GEN_MEDIA_CONNECT_STATUS',
    'OID_GEN_MEDIA_IN_USE',
    'OID_GEN_MEDIA_SUPPORTED',
    'OID_GEN_PHYSICAL_MEDIUM',
    'OID_GEN_PHYSICAL_MEDIUM_EX',
    'OID_GEN_RECEIVE_SCALE_CAPABILITIES',
    'OID_GEN_SUPPORTED_LIST',
    'OID_NIC_SWITCH_CURRENT_CAPABILITIES',
    'OID_NIC_SWITCH_HARDWARE_CAPABILITIES',
    'OID_PM_CURRENT_CAPABILITIES',
    'OID_PM_HARDWARE_CAPABILITIES',
    'OID_QOS_CURRENT_CAPABILITIES',
    'OID_QOS_HARDWARE_CAPABILITIES',
    'OID_QOS_OFFLOAD_CURRENT_CAPABILITIES',
    'OID_QOS_OFFLOAD_HARDWARE_CAPABILITIES',
    'OID_QOS_OPERATIONAL_PARAMETERS',
    'OID_QOS_REMOTE_PARAMETERS',
    'OID_RECEIVE_FILTER_CURRENT_CAPABILITIES',
    'OID_RECEIVE_FILTER_HARDWARE_CAPABILITIES',
    'OID_SRIOV_CURRENT_CAPABILITIES',
    'OID_SRIOV_HARDWARE_CAPABILITIES',
    'OID_TCP_CONNECTION_OFFLOAD_CURRENT_CONFIG',
    'OID_TCP_CONNECTION_OFFLOAD_HARDWARE_CAPABILITIES',
    'OID_TCP_OFFLOAD_CURRENT_CONFIG',
    'OID_TCP_OFFLOAD_HARDWARE_CAPABILITIES',
    'OID_TIMESTAMP_CAPABILITY',
    'OID_TIMESTAMP_CURRENT_CONFIG',
  ],
  statistics: Object.keys(STATISTICS_MEMBERS),
  protocols: [
    'OID_802_3_MULTICAST_LIST',
    'OID_GEN_CURRENT_LOOKAHEAD',
    'OID_GEN_CURRENT_PACKET_FILTER',
    'OID_GEN_RECEIVE_HASH',
    'OID_GEN_RECEIVE_SCALE_PARAMETERS',
    'OID_GEN_RECEIVE_SCALE_PARAMETERS_V2',
    'OID_OFFLOAD_ENCAPSULATION',
    'OID_PM_PARAMETERS',
    'OID_PM_PROTOCOL_OFFLOAD_LIST',
    'OID_PM_WOL_PATTERN_LIST',
    'OID_PNP_ENABLE_WAKE_UP',
    'OID_RECEIVE_FILTER_ENUM_QUEUES',
  ],
  ndis: [
    'OID_GEN_ENUMERATE_PORTS',
    'OID_GEN_PCI_DEVICE_CUSTOM_PROPERTIES',
    'OID_GEN_PORT_STATE',
    'OID_NIC_SWITCH_ENUM_SWITCHES',
    'OID_RECEIVE_FILTER_GLOBAL_PARAMETERS',
    'OID_SRIOV_PF_LUID',
    'OID_SRIOV_VF_SERIAL_NUMBER',
  ],
  provider: [
    'OID_GEN_ADMIN_STATUS',
    'OID_GEN_ALIAS',
    'OID_GEN_DISCONTINUITY_TIME',
    'OID_GEN_INTERFACE_INFO',
    'OID_GEN_LAST_CHANGE',
    'OID_GEN_LINK_SPEED_EX',
    'OID_GEN_MEDIA_CONNECT_STATUS_EX',
    'OID_GEN_MEDIA_DUPLEX_STATE',
    'OID_GEN_OPERATIONAL_STATUS',
    'OID_GEN_PROMISCUOUS_MODE',
    'OID_GEN_RCV_LINK_SPEED',
    'OID_GEN_UNKNOWN_PROTOS',
    'OID_GEN_XMIT_LINK_SPEED',
  ],
  unspecified: [
    // Obsolete, or not requested.
    'OID_802_3_MAC_OPTIONS',
    'OID_802_3_RCV_ERROR_ALIGNMENT',
    'OID_802_3_XMIT_MORE_COLLISIONS',
    'OID_802_3_XMIT_ONE_COLLISION',
    'OID_GEN_HARDWARE_STATUS',
    'OID_GEN_LINK_SPEED',
    'OID_GEN_MAXIMUM_SEND_PACKETS',
    'OID_GEN_MEDIA_CAPABILITIES',
    'OID_GEN_RCV_CRC_ERROR',
    'OID_GEN_RCV_NO_BUFFER',
    // No page, or one that names nobody.
    'OID_GEN_FRIENDLY_NAME',
    'OID_GEN_INIT_TIME_MS',
    'OID_GEN_IP_OPER_STATUS',
    'OID_GEN_MEDIA_SENSE_COUNTS',
    'OID_GEN_RESET_COUNTS',
    'OID_GEN_TIMEOUT_DPC_REQUEST_CAPABILITIES',
    // Its page describes NDIS 5; an NDIS 6 driver declares the same in its attributes.
    'OID_PNP_CAPABILITIES',
  ],
};

const answerers = new Map(
  Object.entries(ANSWERED_ELSEWHERE).flatMap(([who, names]) => names.map((name) => [name, who as Answerer] as const)),
);

/** Takes the OID's exact name. What NDIS does not know, such as a vendor's OID, goes to the miniport. */
export const answererOf = (name: string): Answerer => answerers.get(name) ?? 'miniport';
