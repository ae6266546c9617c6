import type { StatusName } from './codes';

const LARGER_BUFFER = 'Send it again with a buffer of bytesNeeded bytes; typed queries do that by themselves.';
const WAIT = 'Wait a moment and send it again.';
const RESTART = 'Disable and enable the adapter, and look in the System event log.';
const CHECK_LIST = 'OID_GEN_SUPPORTED_LIST shows what the adapter serves.';

type Row = readonly [meaning: string, advice?: string];

/** What a status means, and what to try. */
export const explanations: Partial<Record<StatusName, Row>> = {
  NDIS_STATUS_SUCCESS: ['The request was carried out.'],
  NDIS_STATUS_PENDING: [
    'The driver will finish the request later.',
    'As the status of an RSS entry, it means that the driver never looked at the entry.',
  ],
  NDIS_STATUS_NOT_RECOGNIZED: [
    'The driver does not recognise the request. This is a failure, although NT_SUCCESS accepts it.',
    CHECK_LIST,
  ],
  NDIS_STATUS_NOT_ACCEPTED: [
    'The adapter cannot take the request now: it is resetting, asleep or removed, or an RSS move came from the wrong CPU. This is a failure, although NT_SUCCESS accepts it.',
    'Send it again once the adapter runs. Send an RSS move from the CPU that the entry now points to.',
  ],
  NDIS_STATUS_ALREADY_COMPLETE: [
    'A filter finished the synchronous request, so the adapter never saw it.',
    "Unbind the adapter's filters to reach its driver.",
  ],
  NDIS_STATUS_INDICATION_REQUIRED: [
    'The request was taken, and its result follows in a status indication.',
    "Listen for the indication that carries the request's id.",
  ],
  NDIS_STATUS_BUFFER_OVERFLOW: ['Only a part of the answer fitted the buffer.', LARGER_BUFFER],
  NDIS_STATUS_BUFFER_TOO_SHORT: ['The buffer is too small.', LARGER_BUFFER],
  NDIS_STATUS_INVALID_LENGTH: [
    'The length of the buffer is wrong for this OID. Many drivers say this of a buffer that is too small.',
    'Use a buffer of bytesNeeded bytes, and check the Size in its header.',
  ],
  NDIS_STATUS_INVALID_DATA: [
    'The driver refused a value in the buffer.',
    "Compare the values with the adapter's capabilities, and check the header's type, revision and size.",
  ],
  NDIS_STATUS_INVALID_PARAMETER: [
    'A field of the request or its buffer is out of range.',
    'Check ids, indexes and flags, and the revision in the header.',
  ],
  NDIS_STATUS_INVALID_OID: ['The driver does not know this OID.', CHECK_LIST],
  NDIS_STATUS_NOT_SUPPORTED: [
    'The driver does not serve this OID, or not with this request type or on this path.',
    `Check the type and path, and that the feature is turned on. ${CHECK_LIST}`,
  ],
  NDIS_STATUS_INVALID_DEVICE_REQUEST: [
    'The request does not apply to this device.',
    'Check the request type, and that the OID is for this medium.',
  ],
  NDIS_STATUS_UNSUPPORTED_REVISION: [
    "The driver does not take the revision in the buffer's header.",
    'Give header.revision, or leave out the fields of later revisions.',
  ],
  NDIS_STATUS_BAD_VERSION: [
    'A version in the request is one that the driver or NDIS does not take.',
    'OID_GEN_DRIVER_VERSION shows which NDIS version the driver follows.',
  ],
  NDIS_STATUS_FAILURE: [
    'The request failed, and the driver gave no reason.',
    "Look in the System event log and the driver's own trace.",
  ],
  NDIS_STATUS_RESOURCES: [
    'The driver ran out of memory, or of a hardware resource.',
    'Free filters, queues or patterns that are not needed, or ask for less.',
  ],
  NDIS_STATUS_NO_QUEUES: [
    'The RSS table would use more CPUs than the adapter has queues.',
    'Raise the queue count first, or empty one CPU before using another.',
  ],
  NDIS_STATUS_REQUEST_ABORTED: [
    'The request was cancelled, or cut off by a reset.',
    'Read the setting before repeating a set: it may have taken effect.',
  ],
  NDIS_STATUS_RESET_IN_PROGRESS: ['The adapter is being reset.', WAIT],
  NDIS_STATUS_ADAPTER_NOT_READY: ['The adapter has not finished starting.', WAIT],
  NDIS_STATUS_BUSY: ['The device is busy.', WAIT],
  NDIS_STATUS_PAUSED: ['The adapter is paused, as it is while bindings change.', WAIT],
  NDIS_STATUS_INVALID_STATE: [
    "The adapter's present state does not allow the request.",
    'Check that the feature is turned on, and that what the request names exists.',
  ],
  NDIS_STATUS_LOW_POWER_STATE: [
    'The adapter is asleep.',
    'Wake it, or turn off selective suspend in its advanced properties.',
  ],
  NDIS_STATUS_CLOSING: ['The binding to the adapter is being closed.', 'Open the adapter again once it is back.'],
  NDIS_STATUS_ADAPTER_REMOVED: ['The adapter has been removed.', 'Open the adapter again once it is back.'],
  NDIS_STATUS_ADAPTER_NOT_FOUND: ['NDIS has no such adapter.', '`ndis-oid list` shows the adapters.'],
  NDIS_STATUS_INTERFACE_NOT_FOUND: ['NDIS has no such interface.', '`ndis-oid list` shows the adapters.'],
  NDIS_STATUS_DEVICE_FAILED: ['The hardware failed.', RESTART],
  NDIS_STATUS_HARD_ERRORS: ['The hardware has an error from which it could not recover.', RESTART],
  NDIS_STATUS_SOFT_ERRORS: ['The hardware had an error, and recovered.'],
  NDIS_STATUS_REINIT_REQUIRED: [
    'The change takes effect when the adapter next starts.',
    'Disable and enable the adapter.',
  ],
  NDIS_STATUS_MEDIA_DISCONNECTED: ['There is no link.', 'Check the cable and the port at its other end.'],
  NDIS_STATUS_NO_CABLE: ['No cable is plugged in.', 'Check the cable and the port at its other end.'],
  NDIS_STATUS_UNSUPPORTED_MEDIA: [
    "The adapter's medium is not one that the protocol handles.",
    'OID_GEN_MEDIA_IN_USE shows the medium.',
  ],
  NDIS_STATUS_MULTICAST_FULL: [
    'The multicast list has no room left.',
    'OID_802_3_MAXIMUM_LIST_SIZE gives the limit, which all bindings share.',
  ],
  NDIS_STATUS_MULTICAST_EXISTS: ['The address is on the multicast list already.'],
  NDIS_STATUS_MULTICAST_NOT_FOUND: [
    'The address is not on the multicast list.',
    'A binding can only remove addresses that it added.',
  ],
  NDIS_STATUS_INVALID_ADDRESS: [
    'An address in the request is not valid here.',
    'A multicast address has the low bit of its first byte set.',
  ],
  NDIS_STATUS_INVALID_PORT: [
    'The adapter has no port of this number.',
    'OID_GEN_ENUMERATE_PORTS lists the ports; 0 is the default one.',
  ],
  NDIS_STATUS_INVALID_PORT_STATE: [
    "The port's present state does not allow the request.",
    'OID_GEN_PORT_STATE shows the state.',
  ],
  NDIS_STATUS_FILE_NOT_FOUND: [
    'What the request names, such as a filter or pattern id, does not exist.',
    'List the ids with the matching enumeration OID.',
  ],
  NDIS_STATUS_PM_WOL_PATTERN_LIST_FULL: [
    'There is no room for another wake pattern.',
    'Remove one, or give the new one a higher priority.',
  ],
  NDIS_STATUS_PM_PROTOCOL_OFFLOAD_LIST_FULL: [
    'There is no room for another protocol offload.',
    'Remove one, or give the new one a higher priority.',
  ],
  NDIS_STATUS_DOT11_AUTO_CONFIG_ENABLED: [
    'Windows manages this Wi-Fi setting itself.',
    'Turn off automatic configuration for the interface.',
  ],
  NDIS_STATUS_DOT11_MEDIA_IN_USE: ['The Wi-Fi radio is busy, as during a scan.', WAIT],
  NDIS_STATUS_DOT11_POWER_STATE_INVALID: ['The Wi-Fi radio is off.', 'Turn it on, and leave flight mode.'],
  NDIS_STATUS_LINK_STATE: ['Indication: the link, its speed or its duplex changed.'],
  NDIS_STATUS_OPER_STATUS: ['Indication: the interface went up, down or dormant.'],
  NDIS_STATUS_MEDIA_CONNECT: ['Indication: the link came up.'],
  NDIS_STATUS_MEDIA_DISCONNECT: ['Indication: the link went down.'],
  NDIS_STATUS_RESET_START: ['Indication: NDIS began to reset the adapter.'],
  NDIS_STATUS_RESET_END: ['Indication: the reset is over.'],
  NDIS_STATUS_NETWORK_CHANGE: ['Indication: the adapter may now be on another network.'],
  NDIS_STATUS_TASK_OFFLOAD_CURRENT_CONFIG: ['Indication: offloads were turned on or off.'],
  NDIS_STATUS_PM_WAKE_REASON: ['Indication: why the adapter woke the machine.'],
  NDIS_STATUS_LAB_ECHO: ["Indication: the virtual adapter's answer to OID_LAB_DEFERRED_ECHO."],
};
