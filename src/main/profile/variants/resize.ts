import { describeBuffer } from "../../../experiment/data/contents.ts";
import { countElements } from "../../../experiment/data/element-type.ts";
import type { BufferSpec, Experiment, KernelStep } from "../../../experiment/schema.ts";
import { divideWidth, followLikes, sidesOf, sizeLinkOf } from "../../../experiment/sizes.ts";
import { DEFAULT_WORKGROUP, kernelSteps, toTriple, type LocatedStep } from "../../../experiment/steps.ts";
import { ScoriaError } from "../../../protocol/diagnostic.ts";
import type { Edit } from "../../../protocol/profile.ts";

/** The new value of a number that follows the problem's size, or `undefined` for one that does not. */
type Scale = (old: number) => number | undefined;

/** A step's threads as numbers, and the buffer that sets them if they are linked. */
interface Launch extends LocatedStep {
  readonly threads: readonly number[];
  readonly source?: string;
}

/**
 * The edits that give the widest step `size` threads along its first axis, and keep its proportions. If those threads
 * follow a buffer, that buffer is resized and the links do the rest. Otherwise a thread count, a buffer size or a
 * scalar is taken to follow if it equals one of that step's sides, its area or its group count. Threads that follow a
 * file count as the widest, since its size is not known here.
 */
export function resize(experiment: Experiment, size: number, listed: readonly string[] | undefined): Edit[] {
  const ancestries = followLikes(experiment.buffers);
  const sourceOf = (name: string): string => ancestries.get(name)!.source;
  const file = leadingFile(experiment, sourceOf);
  if (file !== undefined && [...new Set(listed?.map(sourceOf) ?? [file])].join() === file) {
    // The files of the buffers that are like it are resized too.
    return Object.entries(experiment.buffers)
      .filter(([name, buffer]) => sourceOf(name) === file && buffer.file !== undefined)
      .map(([name]) => ({ path: ["buffers", name, "resizedWidth"], value: size }));
  }
  const launches = kernelSteps(experiment).map((located): Launch => {
    const { threads } = located.step;
    if (Array.isArray(threads)) return { ...located, threads };
    const source = sourceOf(threads.of);
    return { ...located, source, threads: sidesOf(shapeOf(source, experiment.buffers[source]!)) };
  });
  const widest = launches.toSorted((a, b) => countElements(b.threads) - countElements(a.threads))[0]!;
  const grow = (side: number): number => Math.ceil((side * size) / widest.threads[0]!);
  const threads = widest.threads.map((side, axis) => (side === 1 && axis > 0 ? 1 : grow(side)));
  const [before, after] = [quantitiesOf(widest.step, widest.threads), quantitiesOf(widest.step, threads)];
  const follow: Scale = (old) => (old > 1 ? after[before.indexOf(old)] : undefined);
  const [oldTotal, total] = [countElements(widest.threads), countElements(threads)];
  const scaleLength: Scale = (old) =>
    follow(old) ?? (old % oldTotal === 0 ? (old / oldTotal) * total : undefined);
  const force: Scale = (old) => scaleLength(old) ?? Math.ceil((old * total) / oldTotal);

  const { source } = widest;
  const everyBuffer = source === undefined ? Object.keys(experiment.buffers) : [source];
  const growing = new Set(listed?.map(sourceOf) ?? everyBuffer);
  const edits: Edit[] = [];
  if (source === undefined || !growing.has(source))
    edits.push({
      path: [...widest.path, "threads"],
      value: divideWidth(threads, "of" in widest.step.threads ? widest.step.threads.per : 1),
    });
  if (source === undefined) {
    for (const other of launches.filter((each) => each !== widest && each.source === undefined))
      edits.push({
        path: [...other.path, "threads"],
        value: other.threads.map((side) => follow(side) ?? side),
      });
    // Where some arguments are linked, those that are not were meant to stay.
    if (!launches.some(({ step }) => step.args?.some(sizeLinkOf))) {
      const scale: Scale = (old) => follow(old) ?? scaleMultiple(old, experiment, scaleLength);
      edits.push(...launches.flatMap((launch) => resizeScalars(launch, scale)));
    }
  }
  for (const [name, buffer] of Object.entries(experiment.buffers)) {
    if (!growing.has(name)) continue;
    const shape =
      name === source ? shapeOf(name, buffer) : (buffer.shape ?? (buffer.length ? [buffer.length] : []));
    const scale = shape.length > 1 ? follow : listed ? force : scaleLength;
    const grown =
      name === source ? withSides(shape, threads, grow) : shape.map((side) => scale(side) ?? side);
    if (grown.some((side, axis) => side !== shape[axis])) edits.push(...resizeBuffer(name, buffer, grown));
  }
  return edits;
}

/** The first buffer with a file that some step's threads follow. */
function leadingFile(experiment: Experiment, sourceOf: (name: string) => string): string | undefined {
  return kernelSteps(experiment)
    .flatMap(({ step: { threads } }) => ("of" in threads ? sourceOf(threads.of) : []))
    .find((name) => experiment.buffers[name]!.file !== undefined);
}

function shapeOf(name: string, buffer: BufferSpec): readonly number[] {
  const size = describeBuffer({ ...buffer, type: buffer.type!, edits: undefined });
  if (!size) throw fixedSize(name, buffer, 'give "threads" as numbers');
  return size.shape;
}

/** A shape for these threads. Of several axes that make up the depth, the innermost grows. */
function withSides(
  shape: readonly number[],
  threads: readonly number[],
  grow: (side: number) => number,
): number[] {
  if (shape.length <= 3) return threads.toReversed();
  return [...shape.slice(0, -3), threads[2] === 1 ? 1 : grow(shape.at(-3)!), threads[1]!, threads[0]!];
}

function resizeScalars({ step, path }: LocatedStep, scale: Scale): Edit[] {
  return (step.args ?? []).flatMap((argument, index) => {
    const wrapped = typeof argument === "object" && "value" in argument;
    const old = wrapped ? argument.value : argument;
    const value = typeof old === "number" ? scale(old) : undefined;
    return value === undefined
      ? []
      : { path: [...path, "args", index, ...(wrapped ? ["value"] : [])], value };
  });
}

function quantitiesOf(
  { workgroup = [...DEFAULT_WORKGROUP] }: KernelStep,
  threads: readonly number[],
): number[] {
  const groups = threads.map((side, axis) => Math.ceil(side / toTriple(workgroup)[axis]!));
  return [...threads, countElements(threads), countElements(groups)];
}

/** A scalar that is a buffer's length, such as the `n` of a kernel whose invocations take several elements. */
function scaleMultiple(old: number, { buffers }: Experiment, scaleLength: Scale): number | undefined {
  return Object.values(buffers).some(({ length }) => length === old) ? scaleLength(old) : undefined;
}

function resizeBuffer(name: string, buffer: BufferSpec, shape: readonly number[]): Edit[] {
  if (buffer.file !== undefined || (buffer.init && "values" in buffer.init)) throw fixedSize(name, buffer);
  return [
    ...(buffer.shape ? [{ path: ["buffers", name, "shape"], value: shape }] : []),
    ...(buffer.length ? [{ path: ["buffers", name, "length"], value: countElements(shape) }] : []),
  ];
}

function fixedSize(
  name: string,
  { file }: BufferSpec,
  otherwise: string = 'list the buffers that grow under "buffers" in the axis',
): ScoriaError {
  return new ScoriaError({
    message: `buffer "${name}" cannot change size, because its contents are given ${file ? "by a file" : "one by one"}`,
    help: `give it random, range or fill contents, or ${otherwise}`,
  });
}
