// The edits that give a buffer another file, and make the sizes that went with its old contents follow it.
import { countElements, type ElementType } from "./data/element-type.ts";
import type { FileOptions } from "./data/schema.ts";
import type { BufferSpec, Experiment } from "./schema.ts";
import { followLikes, measureOf, mentionsIn, sidesOf, sizeUses, type Measure } from "./sizes.ts";
import { bufferUses, kernelSteps, type JsonPath, type LocatedStep } from "./steps.ts";

export interface Swap {
  readonly name: string;
  readonly data: FileOptions & { readonly file: string; readonly type: ElementType };
  /** The buffer's shape now, and with the new file, where they are known. */
  readonly before?: readonly number[];
  readonly after?: readonly number[];
  /** The name of one of a step's parameters, where it is known. */
  parameterName(step: LocatedStep, index: number): string | undefined;
}

type Edit = readonly [path: JsonPath, value: unknown];

const NO_SIZE = { length: undefined, shape: undefined };
const PARAMETER_NAMES: Readonly<Record<Measure, RegExp>> = {
  width: /^(w|nx|cols|columns|stride|pitch)$|width|(size|resolution|extent|dims?)(\[0]|\.x)$/i,
  height: /^(h|ny|rows)$|height|(size|resolution|extent|dims?)(\[1]|\.y)$/i,
  length: /^(n|size)$|len(gth)?$|count$|^n(um)?_?[a-z]+s$/i,
};

const isSame = (a: readonly number[], b: readonly number[]): boolean => String(a) === String(b);
const sizesItself = ({ file, init }: BufferSpec): boolean =>
  file !== undefined || (!!init && "values" in init);

export function swapData(experiment: Experiment, swap: Swap): Edit[] {
  const { name, data } = swap;
  const { buffers } = experiment;
  const source = followLikes(buffers).get(name)?.source ?? name;
  // The data sets the size from now on, unless it has to match another file.
  const leads = source === name || !sizesItself(buffers[source]!);
  const old = { init: undefined, edits: undefined, format: undefined, array: undefined, table: undefined };
  const own = { ...buffers[name], ...NO_SIZE, ...old, ...(leads && { like: undefined }), ...data };
  const edits: Edit[] = [[["buffers", name], own]];
  if (leads && source !== name)
    edits.push([["buffers", source], { ...buffers[source], ...NO_SIZE, like: name }]);
  if (leads && swap.before) edits.push(...linkNumbers(experiment, swap, swap.before, source));
  const outdated = outdatedExpectations(experiment, swap);
  return [...edits, ...outdated.map((other): Edit => [["buffers", other, "expect"], undefined])];
}

/** The buffers whose `expect` was for the old data: those that a chain of steps and sizes joins to it. */
export function outdatedExpectations(experiment: Experiment, { name, data, before, after }: Swap): string[] {
  const { buffers } = experiment;
  const baseOf = (file: string = ""): string => file.replace(/^.*[\\/]/, "");
  const hasOnlyMoved =
    baseOf(buffers[name]!.file) === baseOf(data.file) && (!before || !after || isSame(before, after));
  // With no old file, the user may have given the expected values before choosing the input.
  if (hasOnlyMoved || buffers[name]!.file === undefined) return [];
  const groups = [
    ...kernelSteps(experiment).map(({ step }) =>
      [...bufferUses(step), ...sizeUses(step)].map((use) => use.name),
    ),
    ...Object.entries(buffers).map(([own, spec]) => [own, ...mentionsIn(spec).map((use) => use.name)]),
  ];
  const joined = new Set([name]);
  // A set's iterator also visits what is added on the way.
  for (const each of joined)
    for (const other of groups.filter((group) => group.includes(each)).flat()) joined.add(other);
  return [...joined].filter((each) => buffers[each]?.expect);
}

/** Where threads were typed to fit the old data, they and the numbers that went with them become links. */
function linkNumbers(experiment: Experiment, swap: Swap, before: readonly number[], source: string): Edit[] {
  const { name, after } = swap;
  const count = countElements(before);
  const fits = ({ step: { threads } }: LocatedStep): boolean =>
    Array.isArray(threads) && (isSame(threads, sidesOf(before)) || isSame(threads, [count]));
  const steps = kernelSteps(experiment);
  if (count === 1 || !steps.some(fits)) return [];

  const edits: Edit[] = [];
  for (const [other, spec] of Object.entries(experiment.buffers)) {
    const shape = spec.shape ?? [spec.length ?? 0];
    if (other === name || other === source || sizesItself(spec)) continue;
    if (isSame(shape, before) || isSame(shape, [count]))
      edits.push([["buffers", other], { ...spec, ...NO_SIZE, like: name }]);
  }
  for (const located of steps.filter(fits)) {
    // A kernel that takes all the elements along x would miss most of them with threads in rows.
    const isFlat = (located.step.threads as number[]).length === 1 && after && after.length > 1;
    edits.push([[...located.path, "threads"], isFlat ? [countElements(after)] : { of: name }]);
    const unlinked: Measure[] = before.length > 1 ? ["width", "height", "length"] : ["length"];
    located.step.args?.forEach((argument, index) => {
      const parameter = swap.parameterName(located, index);
      const measure = unlinked.find(
        (each) =>
          argument === measureOf(before, each) &&
          (parameter === undefined || PARAMETER_NAMES[each].test(parameter)),
      );
      if (!measure) return;
      // Without names, a square's first side is its width and the next its height.
      if (parameter === undefined && measure !== "length") unlinked.splice(unlinked.indexOf(measure), 1);
      edits.push([[...located.path, "args", index], { [measure]: name }]);
    });
  }
  return edits;
}
