import { copyOf } from '../support/buffers';
import { countDown } from '../support/deadline';
import type { NativeDevice, NativeSlot } from './addon';

/** The Win32 errors that the library acts on. */
export const Win32 = {
  fileNotFound: 2,
  pathNotFound: 3,
  accessDenied: 5,
  invalidDeviceState: 22,
  busy: 170,
  cancelled: 995,
  ioPending: 997,
  notFound: 1168,
} as const;

// SlotHeader of native/slot.h, in 32-bit words.
const CODE = 0;
const INPUT_LENGTH = 1;
const OUTPUT_OFFSET = 2;
const OUTPUT_LENGTH = 3;
const ERROR = 4;
const RETURNED = 5;
const HEADER_BYTES = 32;

/** Up to here, a loop is faster than a block copy. */
const FEW_BYTES = 16;

/** A worker cannot be terminated while it is in the addon, and the process cannot exit before its workers. */
const LONGEST_BLOCK_MS = 100;

/** Long-lived memory for one IOCTL at a time, so that a call into the addon needs no arguments. */
export class Slot {
  readonly native: NativeSlot;
  /** Three views of the payload. It is reused, so it holds whatever the last IOCTL left. */
  readonly bytes: Buffer;
  readonly view: DataView;
  readonly words: Uint32Array;
  /** The identity of the IOCTL that the slot describes and still has the input of. */
  holds: object | undefined = undefined;
  readonly #header: Uint32Array;

  constructor(
    device: NativeDevice,
    readonly size: number,
  ) {
    this.native = device.createSlot(size);
    const { memory } = this.native;
    this.#header = new Uint32Array(memory, 0, HEADER_BYTES / 4);
    this.bytes = Buffer.from(memory, HEADER_BYTES);
    this.words = new Uint32Array(memory, HEADER_BYTES, size >>> 2);
    this.view = new DataView(memory, HEADER_BYTES);
  }

  /** The input is at the start of the payload. The output may overlap it. */
  describe(code: number, inputLength: number, outputLength: number, outputOffset: number): void {
    this.#header[CODE] = code;
    this.#header[INPUT_LENGTH] = inputLength;
    this.#header[OUTPUT_OFFSET] = outputOffset;
    this.#header[OUTPUT_LENGTH] = outputLength;
  }

  start(): void {
    const { native } = this;
    native.choice[0] = native.id;
    native.start();
  }

  /** Zero, a Win32 error, or `Win32.ioPending`. */
  get error(): number {
    return this.#header[ERROR]!;
  }

  get pending(): boolean {
    return this.error === Win32.ioPending;
  }

  /** How many bytes of output the IOCTL gave. */
  get returned(): number {
    return this.#header[RETURNED]!;
  }

  /** Blocks for at most this long. True if the IOCTL has finished. */
  wait(timeoutMs: number): boolean {
    if (this.native.wait(Math.min(timeoutMs, LONGEST_BLOCK_MS))) return true;
    const timeLeft = countDown(timeoutMs - LONGEST_BLOCK_MS);
    for (let left; (left = timeLeft()) > 0;) {
      if (this.native.wait(Math.min(left, LONGEST_BLOCK_MS))) return true;
    }
    return false;
  }

  put(offset: number, input: Uint8Array): void {
    const { bytes } = this;
    const { length } = input;
    if (length > FEW_BYTES) bytes.set(input, offset);
    else for (let i = 0; i < length; i++) bytes[offset + i] = input[i]!;
  }

  /** A copy of part of the payload, which outlives the IOCTL. */
  copy(offset: number, length: number): Buffer {
    return copyOf(this.bytes, offset, length);
  }
}

const MIN_SLOT_BYTES = 512;
const MAX_IDLE_BYTES = 16 << 20;

/** Hands out the slot that was returned last, so a loop of calls works in the same memory. */
export class SlotPool {
  readonly #device: NativeDevice;
  #newest: Slot | undefined;
  readonly #older: Slot[] = [];
  #olderBytes = 0;

  constructor(device: NativeDevice) {
    this.#device = device;
  }

  take(size: number): Slot {
    const slot = this.#newest ?? this.#takeOlder();
    this.#newest = undefined;
    return slot && slot.size >= size ? slot : this.#create(size);
  }

  /** The slot that was returned last, if it is still filled in for this IOCTL. */
  takeHolding(identity: object | undefined): Slot | undefined {
    const slot = this.#newest;
    if (identity === undefined || slot?.holds !== identity) return undefined;
    this.#newest = undefined;
    return slot;
  }

  give(slot: Slot): void {
    if (this.#newest) this.#keepOlder(this.#newest);
    this.#newest = slot;
  }

  clear(): void {
    this.#newest = undefined;
    this.#older.length = this.#olderBytes = 0;
  }

  #create(size: number): Slot {
    return new Slot(this.#device, 2 ** Math.ceil(Math.log2(Math.max(size, MIN_SLOT_BYTES))));
  }

  #takeOlder(): Slot | undefined {
    const slot = this.#older.pop();
    this.#olderBytes -= slot?.size ?? 0;
    return slot;
  }

  #keepOlder(slot: Slot): void {
    if (this.#olderBytes + slot.size > MAX_IDLE_BYTES) return;
    this.#olderBytes += slot.size;
    this.#older.push(slot);
  }
}
