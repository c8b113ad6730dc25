import { excerpt, insertItem, setValue, swapItems } from "../../experiment/json-edit.ts";
import type { KernelStep, StepGroup } from "../../experiment/schema.ts";
import type { JsonPath, LocatedStep } from "../../experiment/steps.ts";
import { workbench } from "../state/workbench.svelte.ts";

const listOf = (path: JsonPath): JsonPath => path.slice(0, -1);
const indexInList = (path: JsonPath): number => Number(path.at(-1));

export function groupOf({ path }: LocatedStep): { group: StepGroup; path: JsonPath } | undefined {
  const group = workbench.experiment?.steps[Number(path[1])];
  return group && "steps" in group ? { group, path: path.slice(0, 2) } : undefined;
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
  workbench.rewrite((text) => insertItem(text, listOf(path), indexInList(path) + 1, excerpt(text, path)));
  workbench.selectStep(index + 1);
}

/** The step or group beside a step, in its own list. */
export function neighbour(located: LocatedStep, direction: 1 | -1): KernelStep | StepGroup | undefined {
  const list = groupOf(located)?.group.steps ?? workbench.experiment?.steps;
  return list?.[indexInList(located.path) + direction];
}

export function moveStep(located: LocatedStep, direction: 1 | -1): void {
  const passed = neighbour(located, direction);
  if (!passed) return;
  const { path, index } = located;
  workbench.rewrite((text) => swapItems(text, listOf(path), indexInList(path) + Math.min(direction, 0)));
  workbench.selectStep(index + direction * ("steps" in passed ? passed.steps.length : 1));
}

/** Puts a step in one repeated group with the step or group above it. */
export function groupWithPrevious(located: LocatedStep): void {
  const previous = neighbour(located, -1);
  const above = ["steps", indexInList(located.path) - 1];
  workbench.rewrite((text) => {
    const step = excerpt(text, located.path);
    const rest = setValue(text, located.path, undefined);
    if (previous && "steps" in previous)
      return setValue(rest, [...above, "steps", previous.steps.length], step);
    const group = { repeat: 2, steps: [excerpt(text, above), step] };
    return setValue(insertItem(rest, ["steps"], indexInList(above), group), located.path, undefined);
  });
}

export function ungroup({ group, path }: { group: StepGroup; path: JsonPath }): void {
  workbench.rewrite((text) => {
    const steps = group.steps.map((_, index) => excerpt(text, [...path, "steps", index]));
    const insert = (edited: string, step: unknown): string =>
      insertItem(edited, ["steps"], indexInList(path) + 1, step);
    return setValue(steps.reduceRight(insert, text), path, undefined);
  });
}
