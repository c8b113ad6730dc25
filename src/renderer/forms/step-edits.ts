import type { KernelStep, StepGroup } from "../../experiment/schema.ts";
import { bufferUses, resultNames } from "../../experiment/steps.ts";
import type { JsonPath, LocatedStep } from "../../experiment/steps.ts";
import type { Suggestion } from "../../protocol/run.ts";
import { KERNEL_EXTENSIONS } from "../../protocol/source.ts";
import { engine } from "../connection/engine.ts";
import { chooseFile } from "../files/choose-file.ts";
import { excerpt, insertItem, setValue, swapItems } from "../../experiment/json-edit.ts";
import { workbench } from "../state/workbench.svelte.ts";

const listOf = (path: JsonPath): JsonPath => path.slice(0, -1);
const positionOf = (path: JsonPath): number => Number(path.at(-1));

export function groupOf({ path }: LocatedStep): { group: StepGroup; path: JsonPath } | undefined {
  const group = workbench.experiment?.steps[Number(path[1])];
  return group && "steps" in group ? { group, path: path.slice(0, 2) } : undefined;
}

/** Writes a step, and those of the suggested buffers that it uses. */
function writeStep(path: JsonPath, step: KernelStep, { buffers }: Suggestion): void {
  const used = new Set(bufferUses(step).map(({ name }) => name));
  const added = Object.entries(buffers).filter(([name]) => used.has(name));
  workbench.rewrite((text) =>
    added.reduce(
      (edited, [name, spec]) => setValue(edited, ["buffers", name], spec),
      setValue(text, path, step),
    ),
  );
}

function chooseKernel(title: string): Promise<string | undefined> {
  return chooseFile({ title, extensions: Object.keys(KERNEL_EXTENSIONS) });
}

export async function addStep(kernelPath?: string): Promise<void> {
  kernelPath ??= await chooseKernel("Add a step");
  if (!kernelPath) return;
  const suggestion = await engine.suggest(workbench.document, kernelPath);
  writeStep(["steps", workbench.experiment?.steps.length ?? 0], suggestion.step, suggestion);
  workbench.project.trusted = true;
  workbench.selectStep(workbench.project.steps.length - 1);
}

/** Gives a step just what its kernel takes: what it has already, and suggestions for the rest. */
export async function fitStep({ step, path }: LocatedStep, changes: Partial<KernelStep> = {}): Promise<void> {
  const { kernel, entry } = { ...step, ...changes };
  const suggestion = await engine.suggest(workbench.document, workbench.project.resolve(kernel), entry);
  const wanted = suggestion.step;
  const bindings = Object.entries(wanted.bindings ?? {}).map(
    ([slot, name]) => [slot, step.bindings?.[slot] ?? name] as const,
  );
  const keepsArguments = Object.keys(changes).length === 0;
  const fitted = {
    ...step,
    kernel,
    entry: wanted.entry ?? entry,
    args: wanted.args?.map(
      (argument, index) => (keepsArguments ? step.args?.[index] : undefined) ?? argument,
    ),
    result: resultNames(wanted).length === resultNames(step).length ? step.result : wanted.result,
    bindings: bindings.length > 0 ? Object.fromEntries(bindings) : undefined,
  };
  writeStep(path, fitted, suggestion);
}

export async function changeKernel(located: LocatedStep): Promise<void> {
  const path = await chooseKernel("Choose the step's kernel");
  if (!path) return;
  await fitStep(located, {
    kernel: await engine.relativePath(workbench.document.path, path),
    entry: undefined,
  });
}

function removed(text: string, located: LocatedStep): string {
  const parent = groupOf(located);
  return setValue(text, parent?.group.steps.length === 1 ? parent.path : located.path, undefined);
}

export function removeStep(located: LocatedStep): void {
  workbench.rewrite((text) => removed(text, located));
  workbench.selectStep(Math.max(0, located.index - 1));
}

export function duplicateStep({ path, index }: LocatedStep): void {
  workbench.rewrite((text) => insertItem(text, listOf(path), positionOf(path) + 1, excerpt(text, path)));
  workbench.selectStep(index + 1);
}

/** The step or group beside a step, in its own list. */
export function neighbour(located: LocatedStep, direction: 1 | -1): KernelStep | StepGroup | undefined {
  const list = groupOf(located)?.group.steps ?? workbench.experiment?.steps;
  return list?.[positionOf(located.path) + direction];
}

export function moveStep(located: LocatedStep, direction: 1 | -1): void {
  const passed = neighbour(located, direction);
  if (!passed) return;
  const { path, index } = located;
  workbench.rewrite((text) => swapItems(text, listOf(path), positionOf(path) + Math.min(direction, 0)));
  workbench.selectStep(index + direction * ("steps" in passed ? passed.steps.length : 1));
}

/** Puts a step in one repeated group with the step or group above it. */
export function groupWithPrevious(located: LocatedStep): void {
  const previous = neighbour(located, -1);
  const above = ["steps", positionOf(located.path) - 1];
  workbench.rewrite((text) => {
    const step = excerpt(text, located.path);
    const rest = setValue(text, located.path, undefined);
    if (previous && "steps" in previous)
      return setValue(rest, [...above, "steps", previous.steps.length], step);
    const group = { repeat: 2, steps: [excerpt(text, above), step] };
    return setValue(insertItem(rest, ["steps"], positionOf(above), group), located.path, undefined);
  });
}

export function ungroup({ group, path }: { group: StepGroup; path: JsonPath }): void {
  workbench.rewrite((text) => {
    const steps = group.steps.map((_, index) => excerpt(text, [...path, "steps", index]));
    const insert = (edited: string, step: unknown): string =>
      insertItem(edited, ["steps"], positionOf(path) + 1, step);
    return setValue(steps.reduceRight(insert, text), path, undefined);
  });
}
