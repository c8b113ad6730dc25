import { countElements } from "../../../experiment/data/element-type.ts";
import type { BufferSpec, Experiment, KernelStep } from "../../../experiment/schema.ts";
import { DEFAULT_WORKGROUP, kernelSteps, toTriple } from "../../../experiment/steps.ts";
import { ScoriaError } from "../../../protocol/diagnostic.ts";
import type { Edit } from "../../../protocol/profile.ts";

/** The new value of a number that follows the problem's size, or `undefined` for one that does not. */
type Scale = (old: number) => number | undefined;

/**
 * The edits that give the widest step `size` threads along its first axis, and keep its proportions. A thread
 * count, a buffer size or a scalar follows if it equals one of that step's sides, its area or its group count.
 */
export function resize(experiment: Experiment, size: number, buffers: readonly string[] | undefined): Edit[] {
  const steps = kernelSteps(experiment);
  const widest = steps
    .map(({ step }) => step)
    .sort((a, b) => countElements(b.threads) - countElements(a.threads))[0]!;
  const grow = (side: number): number => Math.ceil((side * size) / widest.threads[0]!);
  const threads = widest.threads.map((side, axis) => (side === 1 && axis > 0 ? 1 : grow(side)));
  const [before, after] = [quantitiesOf(widest, widest.threads), quantitiesOf(widest, threads)];
  const follow: Scale = (old) => (old > 1 ? after[before.indexOf(old)] : undefined);
  const [oldTotal, total] = [countElements(widest.threads), countElements(threads)];
  const scaleLength: Scale = (old) =>
    follow(old) ?? (old % oldTotal === 0 ? (old / oldTotal) * total : undefined);
  const force: Scale = (old) => scaleLength(old) ?? Math.ceil((old * total) / oldTotal);

  const edits: Edit[] = [];
  for (const { step, path } of steps) {
    const value = step === widest ? threads : step.threads.map((side) => follow(side) ?? side);
    edits.push({ path: [...path, "threads"], value });
    step.args?.forEach((argument, index) => {
      const wrapped = typeof argument === "object" && "value" in argument;
      const old = wrapped ? argument.value : argument;
      const value =
        typeof old === "number" ? (follow(old) ?? scaleMultiple(old, experiment, scaleLength)) : undefined;
      if (value !== undefined)
        edits.push({ path: [...path, "args", index, ...(wrapped ? ["value"] : [])], value });
    });
  }
  for (const [name, buffer] of Object.entries(experiment.buffers)) {
    if (buffers && !buffers.includes(name)) continue;
    edits.push(...resizeBuffer(name, buffer, follow, buffers ? force : scaleLength));
  }
  return edits;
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

function resizeBuffer(name: string, buffer: BufferSpec, follow: Scale, scaleLength: Scale): Edit[] {
  const { shape = buffer.length === undefined ? [] : [buffer.length], file, init } = buffer;
  const grown = shape.map((side) => (shape.length === 1 ? scaleLength(side) : follow(side)) ?? side);
  if (grown.every((side, axis) => side === shape[axis])) return [];
  if (file !== undefined || (init && "values" in init)) {
    throw new ScoriaError({
      message: `buffer "${name}" cannot change size, because its contents are given ${file ? "by a file" : "one by one"}`,
      help: 'give it random, range or fill contents, or list the buffers that grow under "buffers" in the axis',
    });
  }
  return [
    ...(buffer.shape ? [{ path: ["buffers", name, "shape"], value: grown }] : []),
    ...(buffer.length ? [{ path: ["buffers", name, "length"], value: countElements(grown) }] : []),
  ];
}
