import { countAxes, countElements } from "../../../experiment/data/element-type.ts";
import { isPicture } from "../../../experiment/data/file-formats.ts";
import { LIMITS } from "../../../experiment/limits.ts";
import { followLikes, sizeStep, sizeUses } from "../../../experiment/sizes.ts";
import { ScoriaError } from "../../../protocol/diagnostic.ts";
import type { Diagnostic } from "../../../protocol/diagnostic.ts";
import type { BuiltStep, PreparedStep, SizedBuiltStep, StepContext } from "./prepared-step.ts";

type Context = Pick<StepContext, "open" | "buffers">;

/** The step with the numbers that its links stand for, now that the buffers' sizes are known. */
export function withSizes({ open, buffers }: Context, located: BuiltStep): SizedBuiltStep {
  const step = sizeStep(located.step, (name) => buffers.get(name)!.shape);
  const count = countElements(step.threads);
  if (count <= LIMITS.threads) return { ...located, step };
  throw new ScoriaError({
    ...open.placeOf([...located.path, "threads"]),
    step: located.index,
    message: `${count} threads are more than the limit of ${LIMITS.threads}`,
  });
}

/** Threads that follow a buffer with rows, for a kernel that never asks which row it is in, all do the first row's work. */
export async function warnOfUnreadAxes(
  { job, open }: Pick<StepContext, "job" | "open">,
  { step, built, path }: BuiltStep,
  { threads, workgroup }: PreparedStep,
): Promise<Diagnostic[]> {
  if (!("of" in step.threads) || countAxes(threads) < 2) return [];
  const { kernels } = job.engine;
  const { gridAxes } =
    built.format === "wasm"
      ? await kernels.ask(job, "entrySignature", built, step.entry)
      : (await kernels.ask(job, "reflect", built, { entry: step.entry })).reflection;
  // A kernel can also find its row from its index in the workgroup.
  const isCovered = (side: number, axis: number): boolean => axis < gridAxes! || side <= workgroup[axis]!;
  if (!gridAxes || threads.every(isCovered)) return [];
  const count = countElements(threads);
  const place = [...path, "threads"];
  const [read, part] = gridAxes === 1 ? ["x", "row"] : ["x and y", "layer"];
  return [
    {
      ...open.placeOf(place),
      severity: "warning",
      message: `the threads of "${step.threads.of}" are ${threads.slice(0, countAxes(threads)).join("×")}, but the kernel reads only ${read}, so each ${part} repeats the first one's work`,
      help:
        gridAxes === 1
          ? `read y too, or make "threads" [${count}]`
          : 'read z too, or give "threads" as numbers',
      ...(gridAxes === 1 && { fix: { label: "Run them along x", edits: [{ path: place, value: [count] }] } }),
    },
  ];
}

/** A colour picture that is read as single numbers has its channels where its width would be. */
export function warnOfChannels({ open, buffers }: Context, { step, path }: BuiltStep): Diagnostic[] {
  const uses = sizeUses(step).filter(
    (use) => use.path.at(-1) !== "length" && buffers.get(use.name)!.shape.length === 3,
  );
  if (uses.length === 0) return [];
  const ancestries = followLikes(open.experiment.buffers);
  return uses
    .flatMap((use) => {
      const { name, shape, spec } = buffers.get(ancestries.get(use.name)!.source)!;
      if (spec.file === undefined || !isPicture(spec.file, spec.format)) return [];
      const fields = shape[2] === 2 ? "grey, alpha" : [..."rgba"].slice(0, shape[2]).join(", ");
      return {
        ...open.placeOf([...path, ...use.path]),
        severity: "warning" as const,
        message: `buffer "${use.name}" has an element for each channel of the picture, so its width is ${shape[2]} and its height ${shape[1]}`,
        help: `for one element in each pixel, give "${name}" the type rgba8, or a struct such as "float ${fields};"`,
      };
    })
    .slice(0, 1);
}
