import { suggestWord } from "./closest-word.ts";
import { countElements } from "./data/element-type.ts";
import { LIMITS } from "./limits.ts";
import { formatPath, type PathProblem } from "./schema-problems.ts";
import type { BufferSpec, Experiment, KernelStep } from "./schema.ts";
import { findRings, mentionsIn, sizeUses } from "./sizes.ts";
import { boundVariables, bufferUses, kernelSteps } from "./steps.ts";
import type { JsonPath } from "./steps.ts";

const RING_NAMES = 6;

/** The rules that span several fields, which the schema cannot state. */
export function* findInconsistencies(experiment: Experiment): Generator<PathProblem> {
  const { buffers, show } = experiment;
  const steps = kernelSteps(experiment);
  const dispatches = steps.reduce((sum, { runs }) => sum + runs, 0);
  yield* overLimit(Object.keys(buffers).length, LIMITS.buffers, "buffers", ["buffers"]);
  yield* overLimit(steps.length, LIMITS.steps, "steps", ["steps"]);
  yield* overLimit(dispatches, LIMITS.dispatches, "dispatches, counting repeats,", ["steps"]);

  for (const [name, buffer] of Object.entries(buffers)) {
    const path = ["buffers", name];
    if (buffer.type === undefined && buffer.like === undefined)
      yield { path, message: `${formatPath(path)} needs "type"` };
    const message = sizeProblem(buffer);
    if (message) yield { path, atKey: true, message: `buffer "${name}" ${message}` };
    for (const mention of mentionsIn(buffer))
      yield* unknownBuffer(mention.name, buffers, [...path, ...mention.path]);
  }
  yield* findRings(buffers).map(describeRing);
  yield* unknownBuffer(show, buffers, ["show"]);
  for (const { step, path } of steps) {
    if (Array.isArray(step.threads))
      yield* overLimit(countElements(step.threads), LIMITS.threads, "threads", [...path, "threads"]);
    for (const use of [...bufferUses(step), ...sizeUses(step)])
      yield* unknownBuffer(use.name, buffers, [...path, ...use.path]);
    if (!/\.cu$/i.test(step.kernel)) yield* onlyForCuda(step, path);
  }
}

function* onlyForCuda(step: KernelStep, path: JsonPath): Generator<PathProblem> {
  for (const name of boundVariables(step)) {
    const message = 'a binding is written "SET:BINDING", such as "0:1"';
    yield { path: [...path, "bindings", name], atKey: true, message };
  }
  if (step.shared === undefined) return;
  const help = 'in other languages, give a pointer parameter { "shared": BYTES } in "args"';
  yield { path: [...path, "shared"], atKey: true, message: 'only a CUDA step has "shared"', help };
}

function describeRing(ring: readonly string[]): PathProblem {
  const [first, ...others] = ring.map((name) => `"${name}"`);
  const named = others.length > RING_NAMES ? [...others.slice(0, RING_NAMES), "…"] : others;
  const chain = others.length === 0 ? "itself" : [...named, first].join(", which is like ");
  return {
    path: ["buffers", ring[0]!, "like"],
    message: `buffer ${first} is like ${chain}, so the ring has no size`,
    help: `give ${others.length === 0 ? "it" : "one of them"} a "length", a "shape" or a "file" in place of "like"`,
  };
}

function sizeProblem({ length, shape, init, file, like }: BufferSpec): string | undefined {
  if (like !== undefined && (length ?? shape))
    return `has both "like" and "${shape ? "shape" : "length"}"; keep one`;
  if (init && file) return 'has both "init" and "file"; keep one';
  if (length && shape && length !== countElements(shape)) {
    return `has length ${length}, but its shape ${shape.join("×")} holds ${countElements(shape)} elements`;
  }
  const sized = length ?? shape ?? like ?? file ?? (init && "values" in init);
  return sized ? undefined : 'needs a "length", a "shape" or a "file"';
}

function unknownBuffer(name: string | undefined, known: object, path: JsonPath): PathProblem[] {
  if (name === undefined || Object.hasOwn(known, name)) return [];
  const help = suggestWord(name, Object.keys(known)) ?? 'declare it under "buffers"';
  return [{ path, message: `there is no buffer "${name}"`, help }];
}

function overLimit(count: number, limit: number, what: string, path: JsonPath): PathProblem[] {
  return count > limit ? [{ path, message: `${count} ${what} are more than the limit of ${limit}` }] : [];
}
