import type { Triple } from "../compiler/base/target.ts";
import type { BufferHandle, BufferRange, DeviceBuffer } from "./buffer.ts";
import type { DispatchCost } from "./dispatch-cost.ts";
import type { DeviceImage } from "./image.ts";
import type { Pipeline } from "./pipeline.ts";

/** A view of an image or a texel buffer, a sampler, or both. */
export interface ViewDescriptor {
  /** The `id` of the image or the buffer that the view belongs to. */
  readonly owner?: number;
  readonly view?: bigint;
  readonly sampler?: bigint;
}

export type Descriptor = BufferRange | ViewDescriptor;

export interface DispatchOperation {
  readonly kind: "dispatch";
  readonly pipeline: Pipeline;
  /** One for each of the pipeline's slots. */
  readonly bindings: readonly Descriptor[];
  readonly pushConstants: Uint8Array;
  readonly groups: Triple;
  /** For a slice of a dispatch, the id of its first workgroup. */
  readonly base?: Triple;
  /** Without it, the dispatch is taken to be short. */
  readonly cost?: DispatchCost;
}

interface CopyEnd {
  readonly buffer: BufferHandle;
  readonly offset: number;
}

export interface CopyRegion {
  readonly srcOffset: number;
  readonly dstOffset: number;
  readonly size: number;
}

/** Copies all of an image's texels from a buffer, or to it. An image must be loaded before any other use. */
export interface ImageCopy {
  readonly kind: "load-image" | "store-image";
  readonly image: DeviceImage;
  readonly buffer: BufferHandle;
}

export type SingleOperation =
  | DispatchOperation
  | { readonly kind: "copy"; readonly from: CopyEnd; readonly to: CopyEnd; readonly size: number }
  | {
      readonly kind: "gather";
      readonly from: BufferHandle;
      readonly to: BufferHandle;
      readonly regions: readonly CopyRegion[];
    }
  | ImageCopy
  | { readonly kind: "fill"; readonly range: BufferRange; readonly word: number }
  /** Written when all earlier operations are done. Timestamps are numbered from 0 within a list. */
  | { readonly kind: "timestamp"; readonly query: number };

/** Work for the device. Each operation sees what the earlier ones wrote. */
export type Operation =
  | SingleOperation
  | { readonly kind: "repeat"; readonly count: number; readonly operations: readonly SingleOperation[] };

/** Copies the start of one buffer to the start of another. */
export function copyOf(from: DeviceBuffer, to: BufferHandle, size: number = from.size): SingleOperation {
  return { kind: "copy", from: { buffer: from, offset: 0 }, to: { buffer: to, offset: 0 }, size };
}

export function* unroll(operations: readonly Operation[]): Generator<SingleOperation> {
  for (const operation of operations) {
    if (operation.kind !== "repeat") yield operation;
    else for (let turn = 0; turn < operation.count; turn++) yield* operation.operations;
  }
}

export function keyOfDescriptors(descriptors: readonly Descriptor[]): string {
  let key = "";
  for (const each of descriptors)
    key +=
      "buffer" in each
        ? `${each.buffer.id}:${each.offset}:${each.size} `
        : `${each.owner}:${each.view}:${each.sampler} `;
  return key;
}

function keyOfOperation(operation: Operation): string {
  switch (operation.kind) {
    case "dispatch":
      return `${operation.pipeline.id} ${keyOfDescriptors(operation.bindings)}/${operation.pushConstants.join()}/${operation.groups.join()}/${operation.base?.join()}`;
    case "copy":
      return `${operation.from.buffer.id}:${operation.from.offset} ${operation.to.buffer.id}:${operation.to.offset} ${operation.size}`;
    case "gather":
      return `${operation.from.id} ${operation.to.id} ${JSON.stringify(operation.regions)}`;
    case "load-image":
    case "store-image":
      return `${operation.image.handles.id} ${operation.buffer.id}`;
    case "fill":
      return `${keyOfDescriptors([operation.range])}${operation.word}`;
    case "timestamp":
      return `${operation.query}`;
    case "repeat":
      return `${operation.count}(${keyOfOperations(operation.operations)})`;
  }
}

/** Equal only for lists that record the same commands. A moved or remade buffer changes it. */
export function keyOfOperations(operations: readonly Operation[]): string {
  let key = "";
  for (const operation of operations) key += `${operation.kind} ${keyOfOperation(operation)};`;
  return key;
}
