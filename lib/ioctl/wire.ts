/** The figures of driver/include/ndisoid_wire.h. A structure is its size and its fields' offsets. A test compares them. */

export const NDISOID_WIRE_VERSION = 1;
export const NDISOID_PROTOCOL_DEVICE = 'NdisOid';
export const NDISOID_MINIPORT_DEVICE = 'NdisOidMiniport';

export const IOCTL_NDISOID = {
  VERSION: 0x12e000,
  LIST: 0x12e004,
  OPEN: 0x12e008,
  REQUEST: 0x12e00c,
  EVENTS: 0x12e010,
} as const;

export const NDISOID_MAX = {
  BUFFER: 0x100000,
  BATCH_REQUESTS: 4096,
  BATCH_DATA: 0x400000,
  OUTSTANDING: 1024,
  GROUPS: 64,
  QUEUED_INDICATIONS: 1024,
} as const;

export const NDISOID_MIN_EVENT_BUFFER = 0x10100;
export const NDISOID_ADAPTER_VIRTUAL = 1;
export const NDISOID_OPEN_UNSAFE = 1;
export const NDISOID_EVENTS_GONE = 1;
export const NDISOID_REQUEST_PINNED = 1;
export const NDISOID_REQUEST_VPORT = 2;
export const NDISOID_REQUEST_TIMED = 4;
export const NDISOID_REPLY_OVERRUN = 1;
export const NDISOID_REPLY_GONE = 2;
export const NDISOID_REPLY_ASLEEP = 4;
export const NDISOID_REPLY_ACTS = 8;
export const NDISOID_REPLY_WRONG_PATH = 0x10;
export const NDISOID_REPLY_TOO_SHORT = 0x20;

export const NDISOID_TYPE = { query: 0, set: 1, method: 2, statistics: 3 } as const;
export const NDISOID_PATH = { regular: 0, direct: 1, synchronous: 2 } as const;

export const NDISOID_OUTCOME = {
  NOT_SENT: 0,
  COMPLETED: 1,
  ABANDONED: 2,
  GONE: 3,
  ASLEEP: 4,
  UNSAFE: 5,
  FORBIDDEN: 6,
  NO_PROCESSOR: 7,
} as const;

export const NDISOID_VERSION = { size: 12, WireVersion: 0, Major: 4, Minor: 6, Patch: 8 } as const;
export const NDISOID_ADAPTER = {
  size: 64,
  Guid: 0,
  IfIndex: 16,
  Flags: 20,
  Medium: 24,
  MacLength: 28,
  Mac: 32,
} as const;
export const NDISOID_ADAPTER_LIST = { size: 8, Total: 0, Returned: 4 } as const;
export const NDISOID_OPEN = { size: 24, WireVersion: 0, Flags: 4, Guid: 8 } as const;
export const NDISOID_OPENED = { size: 1088, Adapter: 0, ActiveProcessors: 64, RssProcessors: 576 } as const;
export const NDISOID_BATCH = { size: 8, Count: 0, Reserved: 4 } as const;

export const NDISOID_REQUEST = {
  size: 64,
  Oid: 0,
  Type: 4,
  Path: 5,
  Flags: 6,
  MethodId: 8,
  Port: 12,
  VPort: 16,
  ProcessorGroup: 20,
  ProcessorNumber: 22,
  Reserved: 23,
  DataOffset: 24,
  InputLength: 28,
  OutputLength: 32,
  Reply: 36,
} as const;

export const NDISOID_REPLY = {
  size: 28,
  Status: 0,
  Outcome: 4,
  Flags: 5,
  BytesRead: 8,
  BytesWritten: 12,
  BytesNeeded: 16,
  RequestId: 20,
  ElapsedNs: 24,
} as const;

export const NDISOID_EVENTS = { size: 16, Count: 0, Dropped: 4, Flags: 8 } as const;

export const NDISOID_INDICATION = {
  size: 24,
  Status: 0,
  Port: 4,
  RequestId: 8,
  DataLength: 12,
  OriginalLength: 16,
} as const;

export function alignTo8(offset: number): number {
  return (offset + 7) & ~7;
}
