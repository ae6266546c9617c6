import { bytes, enumeration, u32 } from '../layout';
import type { Layout } from '../layout/types';
import type { StatusName } from '../statuses';
import { status } from './common';
import { packetFilter } from './general';
import { splitConfig } from './hardware';
import { ipOperState, linkState, operState, portState } from './link';
import { switchCapabilities } from './nic-switch';
import { connectionOffload, offloadEncapsulation } from './offload';
import { offloads } from './offload-capabilities';
import { powerCapabilities, wakeReason } from './power';
import { qosOffloadCapabilities, qosParameters } from './qos';
import { filterCapabilities, queueParameters, queueStateChange } from './receive-filter';
import { timestampCapabilities } from './timestamp';
import { associationStart, connectionCompletion, connectionStart, disassociation, linkQuality, phyState } from './wifi';
import { deviceCaps, radioState, readyInfo, registrationState, signalState } from './wwan';

/** What the buffer of a status indication holds. */
export const indicationLayouts = {
  NDIS_STATUS_LINK_STATE: linkState,
  NDIS_STATUS_OPER_STATUS: operState,
  NDIS_STATUS_IP_OPER_STATUS: ipOperState,
  NDIS_STATUS_PORT_STATE: portState,
  NDIS_STATUS_PACKET_FILTER: packetFilter,
  NDIS_STATUS_NETWORK_CHANGE: enumeration(
    { possibleNetworkChange: 1, definitelyNetworkChange: 2, networkChangeFromMediaConnect: 3 },
    { prefix: 'Ndis' },
  ),
  NDIS_STATUS_TASK_OFFLOAD_CURRENT_CONFIG: offloads,
  NDIS_STATUS_TASK_OFFLOAD_HARDWARE_CAPABILITIES: offloads,
  NDIS_STATUS_OFFLOAD_ENCASPULATION_CHANGE: offloadEncapsulation,
  NDIS_STATUS_TCP_CONNECTION_OFFLOAD_HARDWARE_CAPABILITIES: connectionOffload,
  NDIS_STATUS_HD_SPLIT_CURRENT_CONFIG: splitConfig,
  NDIS_STATUS_RECEIVE_QUEUE_STATE: queueStateChange,
  NDIS_STATUS_RECEIVE_FILTER_CURRENT_CAPABILITIES: filterCapabilities,
  NDIS_STATUS_RECEIVE_FILTER_HARDWARE_CAPABILITIES: filterCapabilities,
  NDIS_STATUS_RECEIVE_FILTER_QUEUE_PARAMETERS: queueParameters,
  NDIS_STATUS_NIC_SWITCH_CURRENT_CAPABILITIES: switchCapabilities,
  NDIS_STATUS_NIC_SWITCH_HARDWARE_CAPABILITIES: switchCapabilities,
  NDIS_STATUS_QOS_OPERATIONAL_PARAMETERS_CHANGE: qosParameters,
  NDIS_STATUS_QOS_REMOTE_PARAMETERS_CHANGE: qosParameters,
  NDIS_STATUS_QOS_OFFLOAD_CURRENT_CAPABILITIES: qosOffloadCapabilities,
  NDIS_STATUS_QOS_OFFLOAD_HARDWARE_CAPABILITIES: qosOffloadCapabilities,
  NDIS_STATUS_PM_CAPABILITIES_CHANGE: powerCapabilities,
  NDIS_STATUS_PM_HARDWARE_CAPABILITIES: powerCapabilities,
  NDIS_STATUS_PM_WAKE_REASON: wakeReason,
  NDIS_STATUS_PM_WOL_PATTERN_REJECTED: u32,
  NDIS_STATUS_PM_OFFLOAD_REJECTED: u32,
  NDIS_STATUS_TIMESTAMP_CAPABILITY: timestampCapabilities,
  NDIS_STATUS_TIMESTAMP_CURRENT_CONFIG: timestampCapabilities,
  NDIS_STATUS_DOT11_SCAN_CONFIRM: status,
  NDIS_STATUS_DOT11_ASSOCIATION_START: associationStart,
  NDIS_STATUS_DOT11_CONNECTION_START: connectionStart,
  NDIS_STATUS_DOT11_CONNECTION_COMPLETION: connectionCompletion,
  NDIS_STATUS_DOT11_DISASSOCIATION: disassociation,
  NDIS_STATUS_DOT11_PHY_STATE_CHANGED: phyState,
  NDIS_STATUS_DOT11_LINK_QUALITY: linkQuality,
  NDIS_STATUS_WWAN_DEVICE_CAPS: deviceCaps,
  NDIS_STATUS_WWAN_READY_INFO: readyInfo,
  NDIS_STATUS_WWAN_RADIO_STATE: radioState,
  NDIS_STATUS_WWAN_REGISTER_STATE: registrationState,
  NDIS_STATUS_WWAN_SIGNAL_STATE: signalState,
  NDIS_STATUS_LAB_ECHO: bytes(),
} satisfies Partial<Record<StatusName, Layout>>;
