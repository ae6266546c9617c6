/** The figures of driver/include/ndisoid_lab.h, in the manner of ioctl/wire.ts. */

export const OID_LAB = { INTERCEPT: 0xff000107, ANSWER: 0xff000108, INDICATE: 0xff000109 } as const;
export const NDIS_STATUS_LAB_HELD = 0x60ff0107;
export const NDISOID_LAB_FOREVER = 0xffffffff;

export const NDISOID_LAB_MAX = {
  FAULTS: 16,
  FAULT_DATA: 4096,
  SAFE_DELAY_MS: 10_000,
  DELAY_MS: 60_000,
  DEFERRED_DATA: 4096,
  WAITING_INDICATIONS: 16,
  INTERCEPTS: 16,
  HELD_DATA: 0xff00,
} as const;

export const NDISOID_LAB_HELD = {
  size: 28,
  Ticket: 0,
  Type: 4,
  Path: 8,
  Port: 12,
  MethodId: 16,
  InputLength: 20,
  OutputLength: 24,
} as const;
