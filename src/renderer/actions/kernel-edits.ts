// Edits that give a step a kernel, and the arguments and buffers that the kernel takes.
import { setValue } from "../../experiment/json-edit.ts";
import type { KernelStep } from "../../experiment/schema.ts";
import { sizeUses } from "../../experiment/sizes.ts";
import { bufferUses, resultNames } from "../../experiment/steps.ts";
import type { JsonPath, LocatedStep } from "../../experiment/steps.ts";
import type { Suggestion } from "../../protocol/run.ts";
import { KERNEL_EXTENSIONS } from "../../protocol/source.ts";
import { engine } from "../connection/engine.ts";
import { notices } from "../state/notices.svelte.ts";
import { guessParameters, matchParameters } from "../state/project/match-parameters.ts";
import { workbench } from "../state/workbench.svelte.ts";
import { chooseFile } from "./choose-file.ts";

/** Sets a step in the text, and adds those of the suggested buffers that it uses. */
function withStep(text: string, path: JsonPath, step: KernelStep, { buffers }: Suggestion): string {
  const used = new Set([...bufferUses(step), ...sizeUses(step)].map(({ name }) => name));
  for (const name of used) {
    const { addresses = {}, like = name } = buffers[name] ?? {};
    for (const other of [...Object.values(addresses), like]) used.add(other);
  }
  return Object.entries(buffers)
    .filter(([name]) => used.has(name))
    .reduce((edited, [name, spec]) => setValue(edited, ["buffers", name], spec), setValue(text, path, step));
}

function chooseKernel(title: string): Promise<string | undefined> {
  return chooseFile({ title, extensions: Object.keys(KERNEL_EXTENSIONS) });
}

function suggest(kernelPath: string, entry?: string): Promise<Suggestion> {
  return workbench.whileOpen(engine.suggest(workbench.document, kernelPath, entry));
}

/** The step as it is after a wait, during which the user may have edited, moved or removed it. */
function refreshed({ index, step }: LocatedStep): LocatedStep | undefined {
  const located = workbench.project.steps[index];
  return located?.step.kernel === step.kernel && located.step.entry === step.entry ? located : undefined;
}

/** The step with the suggestion's arguments, and with those of its own bindings and results that still fit. */
function fitted(step: KernelStep, wanted: KernelStep): KernelStep {
  const bindings = Object.entries(wanted.bindings ?? {}).map(
    ([slot, name]) => [slot, step.bindings?.[slot] ?? name] as const,
  );
  return {
    ...step,
    entry: wanted.entry ?? step.entry,
    shared: wanted.shared && (step.shared ?? wanted.shared),
    args: wanted.args,
    result: resultNames(wanted).length === resultNames(step).length ? step.result : wanted.result,
    bindings: bindings.length > 0 ? Object.fromEntries(bindings) : undefined,
  };
}

export async function addStep(kernelPath?: string): Promise<void> {
  kernelPath ??= await chooseKernel("Add a step");
  if (!kernelPath) return;
  const suggestion = await suggest(kernelPath);
  const path = ["steps", workbench.experiment?.steps.length ?? 0];
  workbench.rewrite((text) => withStep(text, path, suggestion.step, suggestion));
  workbench.project.trusted = true;
  workbench.selectStep(workbench.project.steps.length - 1);
}

/** Makes a step call another kernel or entry, with suggested arguments. */
export async function changeFunction(
  chosen: LocatedStep,
  changes: Partial<Pick<KernelStep, "kernel" | "entry">>,
): Promise<void> {
  const { kernel, entry } = { ...chosen.step, ...changes };
  const suggestion = await suggest(workbench.project.resolve(kernel), entry);
  const located = refreshed(chosen);
  if (!located) return;
  const step = fitted({ ...located.step, kernel, entry }, suggestion.step);
  workbench.rewrite((text) => withStep(text, located.path, step, suggestion));
}

export async function changeKernel(located: LocatedStep): Promise<void> {
  const path = await chooseKernel("Choose the step's kernel");
  if (!path) return;
  const kernel = await workbench.whileOpen(engine.relativePath(workbench.document.path, path));
  await changeFunction(located, { kernel, entry: undefined });
}

/** Gives a step just what its kernel takes now. Values follow their parameters' names, and new ones are suggested. */
export async function matchStep(chosen: LocatedStep): Promise<void> {
  const [suggestion, { parameters }] = await Promise.all([
    suggest(workbench.project.resolve(chosen.step.kernel), chosen.step.entry),
    workbench.whileOpen(engine.describe(workbench.document, chosen.index)),
  ]);
  const located = refreshed(chosen);
  if (!located) return;
  const old = located.step.args ?? [];
  const before = workbench.signatures.writtenFor(located) ?? guessParameters(old, parameters);
  const sources = matchParameters(before, parameters);
  const args = sources.map((source, index) => old[source ?? -1] ?? suggestion.step.args?.[index] ?? 0);
  const step = { ...fitted(located.step, suggestion.step), args: args.length > 0 ? args : undefined };
  workbench.rewrite((text) =>
    withMovedAxes(withStep(text, located.path, step, suggestion), located, sources),
  );
  workbench.signatures.accept({ ...located, step }, parameters);

  const dropped = before.flatMap(({ name }, index) =>
    sources.includes(index) ? [] : [name ?? `argument ${index + 1}`],
  );
  if (before.length !== parameters.length && before.some(({ name }) => name === undefined))
    notices.tell(
      "Some of the old parameters' names are unknown, so their values kept their order. Check them.",
    );
  else if (dropped.length > 0) notices.tell(`The kernel no longer takes ${dropped.join(", ")}.`);
}

/** A sweep names an argument by position, so its axes move with the values, and go when their parameter does. */
function withMovedAxes(
  text: string,
  { index }: LocatedStep,
  sources: readonly (number | undefined)[],
): string {
  const { steps } = workbench.project;
  const axes = workbench.experiment?.sweep ?? [];
  return axes.reduceRight((edited, axis, position) => {
    if (axis.vary !== "argument") return edited;
    const takers = steps.filter((other) =>
      axis.step === undefined ? axis.index < (other.step.args?.length ?? 0) : axis.step === other.index + 1,
    );
    // An axis that covers several steps has one index, so it is updated only for the first of them.
    if (takers[0]?.index !== index) return edited;
    const moved = sources.indexOf(axis.index);
    if (moved >= 0) return setValue(edited, ["sweep", position, "index"], moved);
    const unlinked = axis.linked ? edited : setValue(edited, ["sweep", position + 1, "linked"], undefined);
    return setValue(unlinked, ["sweep", position], undefined);
  }, text);
}
