import type { BufferReference } from "../../protocol/inspect.ts";

/** Ranged access to one buffer. Calls stay within `byteLength`, and move a few MiB at most. */
export interface StoredBuffer {
  readonly byteLength: number;
  read(offset: number, target: Uint8Array): void | Promise<void>;
  write(offset: number, bytes: Uint8Array): void | Promise<void>;
  /** Present where each call costs a trip to the device. It reads the ranges into `target`, end to end, in one. */
  readonly gather?: (ranges: readonly { offset: number; size: number }[], target: Uint8Array) => void;
}

/**
 * Finds a buffer or one of its snapshots. Long queries call this before each read, since a buffer may be
 * destroyed meanwhile.
 */
export type BufferStore = (reference: BufferReference) => StoredBuffer | undefined;
