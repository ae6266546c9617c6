/** The figures of native/binary/channel.h, in the manner of ../ioctl/wire.ts. */

export const HOST_REGION = 0x2000_0000_0000;
export const HOST_SHARED_DATA_OFFSET = 0x10000;
export const HOST_IMAGE_OFFSET = 0x100000;
export const HOST_MAX = { IMAGE: 0x4000000, IMPORTS: 2048 } as const;
export const HOST_PAGE = 4096;
export const HOST_PAGE_WRITE = 1;
export const HOST_PAGE_EXECUTE = 2;

export const HOST_IMAGE = {
  size: 48,
  Size: 0,
  Entry: 4,
  ImportCount: 8,
  ReadsSharedData: 12,
  FailAllocation: 16,
  Service: 20,
} as const;

export const HOST_IMPORT = { size: 128, Slot: 0, Name: 4 } as const;

export const HOST_REPORT = {
  size: 640,
  Kind: 0,
  Address: 4,
  Oid: 8,
  RequestType: 12,
  Status: 16,
  Allocations: 20,
  Routine: 24,
  Rule: 76,
  Detail: 128,
} as const;

export const HOST_REPORT_KIND = { STOP: 0, FINDING: 1, PRINT: 2, INITIALIZED: 3 } as const;
