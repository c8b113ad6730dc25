import type { ElementType } from "../experiment/data/element-type.ts";
import type { Scalar } from "../experiment/data/number-types.ts";
import type { TableOptions } from "../experiment/data/schema.ts";

/**
 * The copies of a buffer that the engine keeps: before and after a step, from the CPU, from a pinned run, and
 * as expected.
 */
export const SNAPSHOTS = ["before", "after", "cpu", "pinned", "expected"] as const;
export type Snapshot = (typeof SNAPSHOTS)[number];

export interface BufferReference {
  readonly name: string;
  /** Absent to refer to the buffer's current contents. */
  readonly snapshot?: Snapshot;
}

/** A buffer's bytes read as some type, which need not be the one that it was declared with. */
export interface BufferView extends BufferReference {
  readonly type: ElementType;
  /** A snapshot to compare with. Tiles, plots and summaries then describe the value minus the snapshot's. */
  readonly against?: Snapshot;
}

/** A position in the table: an element, and one of its fields. */
export interface Cell {
  readonly index: number;
  readonly field: number;
}

export interface FieldSummary {
  /** Statistics of the finite values. Absent when there are none. */
  readonly finite?: {
    readonly min: Scalar;
    readonly minIndex: number;
    readonly max: Scalar;
    readonly maxIndex: number;
    readonly mean: number;
    readonly deviation: number;
  };
  readonly nans: number;
  readonly infinities: number;
  /** The number of zeros, which in a comparison is the number of equal values. */
  readonly zeros: number;
}

/** A value's text may start with a comparison: `> 0.5`, `!= 0`. */
export type SearchTarget =
  { readonly kind: "value"; readonly text: string } | { readonly kind: "nan" | "infinity" | "mismatch" };

export const TILE_SIDE = 256;
export type Plane = Uint8Array | Uint32Array | Int32Array | Float32Array | Float64Array;

interface Range {
  readonly start: number;
  readonly count: number;
}

/** Every question about a buffer's contents, with its answer. An answer's size does not depend on the buffer's. */
export interface InspectQueries {
  /** Whole elements, cut short at the end of the buffer. */
  rows: { query: Range; result: { bytes: Uint8Array; against?: Uint8Array } };
  /** An image tile of up to `TILE_SIDE` samples on a side. Each sample covers 2^level pixels on a side. */
  tile: {
    query: {
      /** The element at the image's top left: the start of a slice. */
      start: number;
      width: number;
      height: number;
      level: number;
      column: number;
      row: number;
      fields: number[];
      /** Look at every pixel, so that a lone NaN, infinity or difference shows at any zoom. */
      thorough: boolean;
    };
    /** A plane for each field, in the narrowest array that holds its values. */
    result: { width: number; height: number; planes: Plane[] };
  };
  summary: { query: object; result: { length: number; fields: FieldSummary[] } };
  histogram: {
    query: { field: number; low: number; high: number; bins: number };
    result: { counts: number[] };
  };
  /** The least and greatest value of each bucket, so that no spike is lost. */
  line: {
    query: Range & { field: number; buckets: number; xField?: number };
    /** With `xField`, `xs` and `nonFiniteXs` have that field's value at each of the indices. */
    result: {
      indices: number[];
      values: number[];
      nonFinite: number[];
      xs?: number[];
      nonFiniteXs?: number[];
    };
  };
  /** One point for each occupied cell of a grid over the ranges, so that no outlier is lost. */
  scatter: {
    query: {
      field: number;
      x: BufferView;
      xField: number;
      xRange: [number, number];
      yRange: [number, number];
    };
    result: { indices: number[]; xs: number[]; ys: number[] };
  };
  /** The next match after `from`, wrapping round. */
  search: { query: { target: SearchTarget; from?: Cell; backwards: boolean }; result: { found?: Cell } };
  /** Writes one value into the live buffer. */
  edit: { query: Cell & { text: string }; result: object };
}

export type InspectKind = keyof InspectQueries;
export type InspectQuery<Kind extends InspectKind = InspectKind> = {
  [Each in Kind]: {
    readonly kind: Each;
    readonly view: BufferView;
    /** A newer query on the same channel ends this one, which then fails. */
    readonly channel?: string;
  } & Readonly<InspectQueries[Each]["query"]>;
}[Kind];
export type InspectResult<Kind extends InspectKind = InspectKind> = InspectQueries[Kind]["result"];

/** Runs a query. The window calls it, and the engine forwards it to the device process. */
export type Inspect = <Kind extends InspectKind>(
  query: InspectQuery<Kind> & { readonly kind: Kind },
) => Promise<InspectResult<Kind>>;

/** Writes a buffer to a file, in the format that the path's extension names. */
export interface ExportRequest {
  readonly view: BufferView;
  readonly shape: readonly number[];
  readonly path: string;
}

/** The keys that suit a data file that is being imported. */
export interface SuggestedBuffer {
  readonly type: ElementType;
  /** Absent if the file cannot be read until the buffer says how. */
  readonly shape?: readonly number[];
  readonly array?: string;
  readonly table?: TableOptions;
}
