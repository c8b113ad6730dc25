import type { BindingSpec } from "../../../experiment/bindings.ts";
import { countElements } from "../../../experiment/data/element-type.ts";
import { NUMBER_FORMATS } from "../../../experiment/data/number-types.ts";
import type { NumberType } from "../../../experiment/data/number-types.ts";
import type { BufferSpec, KernelStep, StepArgument } from "../../../experiment/schema.ts";
import type { Suggestion } from "../../../protocol/run.ts";
import type { BufferNeed, KernelInterface } from "../kernel-interface.ts";
import { needOfTarget, suggestHolder, suggestImage } from "./suggest-resources.ts";

/** Default thread counts, by number of axes. Each is a whole number of workgroups, as barriers require. */
const GRIDS = [
  { threads: [1024], workgroup: undefined },
  { threads: [256, 256], workgroup: [8, 8] },
  { threads: [32, 32, 32], workgroup: [4, 4, 4] },
];

/** CUDA's usual blocks, which every device can run. */
const CUDA_BLOCKS = [[256], [16, 16], [8, 8, 4]];
const LARGEST_BLOCK = 256;
/** Room for a double for each thread of a block. */
const SHARED_BYTES_PER_THREAD = 8;

const SIZE_NAMES: readonly (readonly [pattern: RegExp, axis?: number])[] = [
  [/^(w|width|columns|cols|nx|stride)$/i, 0],
  [/^(h|height|rows|ny)$/i, 1],
  [/^(depth|nz)$/i, 2],
  ...[0, 1, 2].map(
    (axis) => [new RegExp(`(size|resolution|extent|dims?|dimensions)\\[${axis}]$`, "i"), axis] as const,
  ),
  [/^(n|len|length|count|size|n(um)?_?(elements|items))$/i],
];

/** A step that runs the kernel as it is, on one element of each buffer for each thread. */
export function suggestStep(kernel: string, info: KernelInterface, taken: readonly string[]): Suggestion {
  const grid = GRIDS[info.dimensions - 1]!;
  const workgroup = info.cuda ? suggestBlock(info.cuda.block, info.dimensions) : grid.workgroup;
  const unit = info.workgroup ?? workgroup;
  const threads = grid.threads.map((count, axis) => roundUp(count, unit?.[axis] ?? 1));
  const buffers: Record<string, BufferSpec> = {};
  const addBuffer = (need: BufferNeed): string => {
    const wanted = need.name?.replace(/\W/g, "").replace(/^_+/, "").slice(0, 40) || defaultName(need);
    let name = wanted;
    for (let count = 2; taken.includes(name) || Object.hasOwn(buffers, name); count++)
      name = `${wanted}${count}`;
    const seed = Object.keys(buffers).length + 1;
    buffers[name] = need.image
      ? suggestImage(need.image, need.reads, threads, seed)
      : suggestBuffer(need, threads, seed);
    if (need.pointers) {
      const access = info.foundAddresses ?? { reads: false, writes: false };
      buffers[name] = suggestHolder(need, threads, (name, target) =>
        addBuffer({ ...needOfTarget(target, threads), ...access, name }),
      );
    }
    return name;
  };
  const addBinding = (binding: KernelInterface["bindings"][number]): BindingSpec => {
    const { type, list, descriptors, name } = binding;
    if (type === "sampler") return {};
    if (!list || !descriptors) return addBuffer(binding);
    return Array.from({ length: Math.max(list.least, list.isOpen ? 2 : 1) }, (_, index) =>
      addBuffer({
        ...binding,
        ...(descriptors.named[index] ?? descriptors.others),
        name: `${name || "item"}${index}`,
      }),
    );
  };

  // A function that has no buffers of its own is mapped over its parameters.
  const mapped =
    info.results.length > 0 && info.bindings.length === 0 && !info.parameters.some(({ use }) => use);
  const args = info.parameters.map(({ name, type, use, target, pointer }): StepArgument => {
    if (target) return addBuffer({ ...target, ...needOfTarget(target, threads), name });
    if (use) return addBuffer({ ...use, name });
    if (pointer) return 0;
    if (mapped || type === "v128")
      return { each: addBuffer({ name, ...elementOf(type, threads), reads: true, writes: false }) };
    return type.startsWith("f") ? 1 : suggestInteger(name ?? "", threads);
  });
  const bindings = info.bindings.map((binding) => [
    binding.slot,
    addBinding({ ...(info.cuda && { name: binding.slot }), ...binding }),
  ]);
  const results = info.results.map((type) =>
    addBuffer({ name: "result", ...elementOf(type, threads), reads: false, writes: true }),
  );

  const step: KernelStep = {
    kernel,
    ...((info.entries.length > 1 || info.entry?.includes("<")) &&
      info.entry !== undefined && { entry: info.entry }),
    threads,
    ...(!info.workgroup && workgroup && { workgroup }),
    ...(info.cuda?.takesShared && { shared: SHARED_BYTES_PER_THREAD * countElements(workgroup!) }),
    ...(args.length > 0 && { args }),
    ...(results.length > 0 && { result: results.length === 1 ? results[0] : results }),
    ...(bindings.length > 0 && { bindings: Object.fromEntries(bindings) }),
  };
  return { step, buffers };
}

function suggestBlock(shown: readonly number[], dimensions: number): number[] {
  const block = shown.slice(0, dimensions);
  const fits = block.length === dimensions && countElements(block) <= LARGEST_BLOCK;
  return fits ? block : CUDA_BLOCKS[dimensions - 1]!;
}

function suggestBuffer(need: BufferNeed, threads: readonly number[], seed: number): BufferSpec {
  const { element, reads, bytesPerThread = 0 } = need;
  const { bytes, kind } = NUMBER_FORMATS[element];
  const count = countElements(threads);
  const minimumBytes = Math.max(need.minimumBytes ?? 0, count * bytesPerThread);
  const isFlat = threads.length === 1 || minimumBytes > count * bytes;
  const size = isFlat
    ? { length: Math.max(count, Math.ceil(minimumBytes / bytes)) }
    : { shape: threads.toReversed() };
  // A word that a two-dimensional kernel only writes is most often a pixel.
  if (!reads)
    return { type: threads.length === 2 && kind !== "float" && bytes === 4 ? "rgba8" : element, ...size };
  if (kind === "float") return { type: element, ...size, init: { random: [0, 1], seed } };
  // Counting numbers are easy to check by eye, and safe to use as indices.
  return { type: element, ...size, init: bytes >= 4 ? { range: [0, 1] } : { random: [0, 100], seed } };
}

function suggestInteger(name: string, threads: readonly number[]): number {
  // A Rust slice is two parameters, and the second is its length.
  if (name.endsWith(".len")) return countElements(threads);
  const match = SIZE_NAMES.find(([pattern]) => pattern.test(name));
  return match ? (threads[match[1] ?? 0] ?? 1) : 1;
}

function elementOf(type: string, threads: readonly number[]): Pick<BufferNeed, "element" | "minimumBytes"> {
  if (type === "v128") return { element: "f32", minimumBytes: 16 * countElements(threads) };
  return { element: type in NUMBER_FORMATS ? (type as NumberType) : "i32" };
}

function defaultName({ reads, writes }: BufferNeed): string {
  return writes ? (reads ? "data" : "output") : "input";
}

function roundUp(count: number, unit: number): number {
  return Math.ceil(count / unit) * unit;
}
