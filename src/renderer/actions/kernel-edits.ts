// Edits that give a step a kernel, and the arguments and buffers that the kernel takes.
import { setValue } from "../../experiment/json-edit.ts";
import type { KernelStep } from "../../experiment/schema.ts";
import type { JsonPath, LocatedStep } from "../../experiment/steps.ts";
import { isAnotherKernel } from "../../protocol/match-parameters.ts";
import type { Fitting } from "../../protocol/run.ts";
import { KERNEL_EXTENSIONS } from "../../protocol/source.ts";
import { engine } from "../connection/engine.ts";
import { notices } from "../state/notices.svelte.ts";
import { workbench } from "../state/workbench.svelte.ts";
import { bufferNames } from "./buffer-edits.ts";
import { chooseFile } from "./choose-file.ts";
import { bindOpenedData } from "./data-edits.ts";

/** Sets a step in the text, and its buffers. `undefined` removes one. */
function withStep(
  text: string,
  path: JsonPath,
  { step, buffers }: Pick<Fitting, "step" | "buffers">,
): string {
  return Object.entries(buffers).reduce(
    (edited, [name, spec]) => setValue(edited, ["buffers", name], spec),
    setValue(text, path, step),
  );
}

function chooseKernel(title: string): Promise<string | undefined> {
  return chooseFile({ title, extensions: Object.keys(KERNEL_EXTENSIONS) });
}

export async function addStep(kernelPath?: string): Promise<void> {
  kernelPath ??= await chooseKernel("Add a step");
  if (!kernelPath) return;
  const suggestion = await workbench.whileOpen(engine.suggest(workbench.document, kernelPath));
  const path = ["steps", workbench.experiment?.steps.length ?? 0];
  const loose = workbench.project.steps.length === 0 ? bufferNames() : [];
  workbench.rewrite((text) => withStep(text, path, suggestion));
  workbench.project.trusted = true;
  workbench.selectStep(workbench.project.steps.length - 1);
  await bindOpenedData(loose);
}

export async function changeKernel(located: LocatedStep): Promise<void> {
  const path = await chooseKernel("Choose the step's kernel");
  if (!path) return;
  const kernel = await workbench.whileOpen(engine.relativePath(workbench.document.path, path));
  await matchStep(located, { kernel, entry: undefined });
}

/**
 * Gives a step just what its kernel takes now, or what another kernel or entry takes. Values follow their
 * parameters' names, the user's data stays bound, and the rest is proposed.
 */
export async function matchStep(
  located: LocatedStep,
  changes: Partial<Pick<KernelStep, "kernel" | "entry">> = {},
): Promise<void> {
  const { document, signatures } = workbench;
  const text = setValue(document.text, located.path, { ...located.step, ...changes });
  const known = signatures.writtenFor(located);
  const fitting = await workbench.whileOpen(engine.fit({ ...document, text }, located.index, known));
  if (workbench.document.text !== document.text) {
    // The user has edited in the meantime, and may have moved or removed the step.
    const now = workbench.project.steps[located.index];
    const isThere = now?.step.kernel === located.step.kernel && now.step.entry === located.step.entry;
    return isThere ? matchStep(now, changes) : undefined;
  }
  const { step, buffers, parameters, sources, before, output } = fitting;
  const isGone = (name: string | undefined): boolean =>
    name !== undefined && Object.hasOwn(buffers, name) && !buffers[name];
  const shown = isGone(workbench.experiment?.show) ? setValue(text, ["show"], output) : text;
  workbench.rewrite(() => withMovedAxes(withStep(shown, located.path, fitting), located, sources));
  if (isGone(workbench.bufferName)) workbench.bufferName = output;
  signatures.accept({ ...located, step }, parameters);
  if ("entry" in changes || isAnotherKernel(before, parameters)) return;

  const dropped = before.flatMap(({ name }, index) =>
    sources.includes(index) ? [] : [name ?? `argument ${index + 1}`],
  );
  if (before.length !== parameters.length && before.some(({ name }) => name === undefined))
    notices.tell(
      "Some of the old parameters' names are unknown, so their values kept their order. Check them.",
    );
  else if (dropped.length > 0) notices.tell(`The kernel no longer takes ${dropped.join(", ")}.`);
}

/** Matches a step, and the others that call the same function with as many arguments. */
export async function matchSteps(located: LocatedStep): Promise<void> {
  const callOf = ({ step }: LocatedStep): string =>
    JSON.stringify([step.kernel, step.entry, step.args?.length]);
  const alike = workbench.project.steps.filter(
    (other) => other.index !== located.index && callOf(other) === callOf(located),
  );
  await matchStep(located);
  for (const { index, step } of alike) {
    const now = workbench.project.steps[index];
    if (now?.step.kernel === step.kernel) await matchStep(now);
  }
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
