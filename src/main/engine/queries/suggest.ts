import { alignUp } from "../../../common/align-up.ts";
import { unusedName } from "../../../common/unused-name.ts";
import type { BindingSpec } from "../../../experiment/bindings.ts";
import { countElements } from "../../../experiment/data/element-type.ts";
import { NUMBER_FORMATS } from "../../../experiment/data/number-types.ts";
import type { NumberType } from "../../../experiment/data/number-types.ts";
import type { BufferSpec, KernelStep, StepArgument } from "../../../experiment/schema.ts";
import { DEFAULT_WORKGROUP } from "../../../experiment/steps.ts";
import type { Suggestion } from "../../../protocol/run.ts";
import type { BufferNeed, KernelInterface } from "../kernel-interface.ts";
import { type Extent, firstValue, guessByName } from "../kernels/first-values.ts";
import { suggestBuffer } from "./suggest-buffer.ts";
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
const SHARED_NAME = /^(scratch|shared|local|tile|smem|shmem|sdata|group|cache|te?mp$)/i;
/** Rows for a kernel that has one axis, but takes a width and a height. */
const FOLDED_WIDTH = 32;

const LIST_LENGTH = 16;
const PIXEL_NAME = /^[a-z]+[234]$|pix|col|rgb|vec|texel|cell/i;

type Parameter = KernelInterface["parameters"][number];

/**
 * A step that runs the kernel as it is, on one element of each buffer for each thread. Its sizes follow its first
 * input, unless `given` says what the threads cover.
 */
export function suggestStep(
  kernel: string,
  info: KernelInterface,
  taken: readonly string[],
  given?: Extent,
): Suggestion {
  const dimensions = Math.min(GRIDS.length, given?.shape.length ?? dimensionsOf(info));
  const grid = GRIDS[dimensions - 1]!;
  const workgroup = info.cuda ? suggestBlock(info.cuda.block, dimensions) : grid.workgroup;
  const unit = info.workgroup ?? workgroup;
  const fixed = fixedLength(info);
  const wanted = fixed ? [fixed] : grid.threads.map((count, axis) => alignUp(count, unit?.[axis] ?? 1));
  const threads = given?.shape.toReversed() ?? wanted;
  const isFolded = !given && dimensions === 1 && takesRows(info) && threads[0]! % FOLDED_WIDTH === 0;
  const shape = isFolded ? [threads[0]! / FOLDED_WIDTH, FOLDED_WIDTH] : threads.toReversed();

  const propose = (lead?: string, lists?: readonly string[]): Proposal =>
    new Proposal(info, taken, threads, { shape, lead, lists }, countElements(unit ?? DEFAULT_WORKGROUP));
  // The first draft shows which buffers have an element for each thread.
  const draft = propose();
  const proposal = propose(given ? given.lead : draft.findLead(), draft.lists);
  const { args, bindings, results, buffers } = proposal;
  const { lead } = proposal.extent;
  const step: KernelStep = {
    kernel,
    ...((info.entries.length > 1 || info.entry?.includes("<")) &&
      info.entry !== undefined && { entry: info.entry }),
    threads: lead === undefined || isFolded ? threads : { of: lead },
    ...(!info.workgroup && workgroup && { workgroup }),
    ...(info.cuda?.takesShared && { shared: SHARED_BYTES_PER_THREAD * countElements(workgroup!) }),
    ...(args.length > 0 && { args }),
    ...(results.length > 0 && { result: results.length === 1 ? results[0] : results }),
    ...(bindings.length > 0 && { bindings: Object.fromEntries(bindings) }),
  };
  return { step, buffers };
}

class Proposal {
  readonly buffers: Record<string, BufferSpec> = {};
  readonly args: StepArgument[] = [];
  readonly bindings: [slot: string, BindingSpec][];
  readonly results: string[];
  readonly lists: string[] = [];
  /** The buffers that have the shape of the threads. */
  private readonly covered: { name: string; need: BufferNeed }[] = [];

  constructor(
    private readonly info: KernelInterface,
    private readonly taken: readonly string[],
    private readonly threads: readonly number[],
    readonly extent: Extent,
    private readonly groupSize: number,
  ) {
    for (const parameter of info.parameters) this.args.push(this.argument(parameter));
    this.bindings = info.bindings.map((binding) => [
      binding.slot,
      this.binding({ ...(info.cuda && { name: binding.slot }), ...binding }),
    ]);
    this.results = info.results.map((type) =>
      this.add({ name: "result", ...this.elementOf(type), reads: false, writes: true }),
    );
  }

  /** The buffer that the user is likeliest to replace with data. */
  findLead(): string | undefined {
    const { covered } = this;
    const inputs = covered.filter(({ need }) => need.reads);
    return (inputs.find(({ need }) => !need.writes) ?? inputs[0] ?? covered[0])?.name;
  }

  private argument({ name, type, number, use, target, pointer, isLength }: Parameter): StepArgument {
    const { info, threads, extent } = this;
    if (target) return this.add({ ...target, ...needOfTarget(target, name ?? "", threads), name });
    if (use && info.usesBarrier && use.reads && use.writes && !info.cuda && SHARED_NAME.test(name ?? "")) {
      const stride = use.contents?.stride ?? NUMBER_FORMATS[use.element].bytes;
      const count = use.contents?.count ?? (use.reach ? Math.ceil(use.reach / stride) : this.groupSize);
      return { shared: stride * count };
    }
    if (use) return this.add({ ...use, name });
    if (pointer) return 0;
    const slice = this.args.at(-1);
    if (isLength) return typeof slice === "string" ? { length: slice } : this.groupSize;
    // A function that has no buffers of its own is mapped over its parameters.
    const isMapped =
      info.results.length > 0 && info.bindings.length === 0 && !info.parameters.some((other) => other.use);
    if (isMapped || type === "v128")
      return { each: this.add({ name, ...this.elementOf(type), reads: true, writes: false }) };
    return firstValue(name ?? "", number ?? { number: type as NumberType }, extent);
  }

  private binding(binding: KernelInterface["bindings"][number]): BindingSpec {
    const { type, list, descriptors, name } = binding;
    if (type === "sampler") return {};
    if (!list || !descriptors) return this.add(binding);
    return Array.from({ length: Math.max(list.least, list.isOpen ? 2 : 1) }, (_, index) =>
      this.add({
        ...binding,
        ...(descriptors.named[index] ?? descriptors.others),
        name: `${name || "item"}${index}`,
      }),
    );
  }

  private add(need: BufferNeed): string {
    const { buffers, threads, extent } = this;
    const wanted = need.name?.replace(/\W/g, "").replace(/^_+/, "").slice(0, 40) || defaultName(need);
    const name = unusedName(wanted, [...this.taken, ...Object.keys(buffers)]);
    const seed = Object.keys(buffers).length + 1;
    const spec = need.image
      ? suggestImage(need.image, need.reads, threads, seed)
      : suggestBuffer(need, extent, seed);
    // The name is taken before any buffer that this one points to is added.
    buffers[name] = spec;
    if (need.pointers) {
      const access = this.info.foundAddresses ?? { reads: false, writes: false };
      buffers[name] = suggestHolder(need, threads, (name, target) =>
        this.add({ ...needOfTarget(target, name, threads), ...access, name }),
      );
    } else if (spec.length === undefined && isList(need, this.info, extent)) {
      this.lists.push(name);
      buffers[name] = { type: spec.type, length: LIST_LENGTH, init: spec.init };
    } else if (spec.length === undefined && (spec.shape ?? extent.shape).join() === extent.shape.join()) {
      this.covered.push({ name, need });
      const { type, shape: _shape, ...data } = spec;
      buffers[name] = { type, ...this.sizeFor(name), ...data };
    }
    return name;
  }

  private sizeFor(name: string): Pick<BufferSpec, "like" | "length" | "shape"> {
    const { shape, lead = name } = this.extent;
    if (lead !== name) return { like: lead };
    return shape.length > 1 ? { shape: [...shape] } : { length: shape[0] };
  }

  private elementOf(type: string): Pick<BufferNeed, "element" | "minimumBytes"> {
    if (type === "v128") return { element: "f32", minimumBytes: 16 * countElements(this.threads) };
    return { element: type in NUMBER_FORMATS ? (type as NumberType) : "i32" };
  }
}

/** A kernel that knows only its place in the whole grid, or that reads its row, can have rows, if it asks how wide and high they are. */
function dimensionsOf(info: KernelInterface): number {
  return info.dimensions === 1 && (info.isLinear ?? info.readsRow) && takesRows(info) ? 2 : info.dimensions;
}

function takesRows(info: KernelInterface): boolean {
  const guesses = numberNames(info).map((name) => guessByName(name, "i32", false));
  return guesses.includes("width") && guesses.includes("height");
}

function numberNames({ parameters, bindings }: KernelInterface): string[] {
  const fields = [...parameters, ...bindings].flatMap((each) => each.fields ?? []);
  return [...parameters.filter(({ pointer }) => !pointer), ...fields].map(({ name = "" }) => name);
}

/** A kernel that draws a picture, and counts some structs that it only reads, goes through all of them for each pixel. */
function isList(
  { contents, writes, measuredArray }: BufferNeed,
  info: KernelInterface,
  { shape }: Extent,
): boolean {
  const element = contents?.element;
  if (writes || shape.length < 2 || element?.kind !== "struct" || PIXEL_NAME.test(element.name ?? ""))
    return false;
  const needs = [...info.parameters.flatMap(({ use }) => use ?? []), ...info.bindings];
  const draws = needs.some(
    (need) => need.writes && !need.reads && (need.image ?? (need.contents?.stride ?? 4) === 4),
  );
  const counts = numberNames(info).some(
    (name) => !name.endsWith(".len") && guessByName(name, "i32", true) === "length",
  );
  return draws && (counts || measuredArray !== undefined);
}

/** A function whose every array has a fixed length, as `&[f32; 8]` has, can have no more threads than the shortest. */
function fixedLength({ parameters, bindings, dimensions, usesBarrier }: KernelInterface): number | undefined {
  const arrays = parameters.flatMap(({ use }) =>
    use && !use.reach ? (use.contents?.count ?? Infinity) : [],
  );
  const lengths = arrays.filter((count) => count > 1);
  const isFixed = lengths.length > 0 && !lengths.includes(Infinity);
  return isFixed && dimensions === 1 && bindings.length === 0 && !usesBarrier
    ? Math.min(...lengths)
    : undefined;
}

function suggestBlock(shown: readonly number[], dimensions: number): number[] {
  const block = shown.slice(0, dimensions);
  const fits = block.length === dimensions && countElements(block) <= LARGEST_BLOCK;
  return fits ? block : CUDA_BLOCKS[dimensions - 1]!;
}

function defaultName({ reads, writes }: BufferNeed): string {
  return writes ? (reads ? "data" : "output") : "input";
}
