import type { AddressCells } from "../../experiment/data/address-cells.ts";
import type { BufferSize } from "../../experiment/data/contents.ts";
import type { ContentsSpec } from "../../experiment/data/schema.ts";
import type { SizedBuffer } from "../../experiment/sizes.ts";
import type { Diagnostic } from "../../protocol/diagnostic.ts";

/** A buffer whose size is known, and whose files may be read. Nothing has been allocated for it yet. */
export interface PlannedBuffer extends BufferSize {
  readonly name: string;
  readonly spec: SizedBuffer;
  /** Its initial contents, with an absolute path. */
  readonly source: ContentsSpec;
  /**
   * Cache keys. Equal `identity` means the same initial bytes, and equal `allocation` the same size and
   * kind of memory.
   */
  readonly identity: string;
  readonly allocation: string;
  readonly addresses: readonly AddressCells[];
  /** The headings of the table that it, or the buffer that it is like, was read from. */
  readonly columns?: readonly string[];
  /** What it should hold at the end. */
  readonly expected?: ContentsSpec;
  /** What the user should know about how its files were read. */
  readonly diagnostics: readonly Diagnostic[];
}

export type BufferPlan = ReadonlyMap<string, PlannedBuffer>;
