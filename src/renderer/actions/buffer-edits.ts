import { renameKey, setValue } from "../../experiment/json-edit.ts";
import type { BufferSpec } from "../../experiment/schema.ts";
import { bufferUses } from "../../experiment/steps.ts";
import { engine } from "../connection/engine.ts";
import { baseName } from "../connection/paths.ts";
import { workbench } from "../state/workbench.svelte.ts";

export function bufferNames(): string[] {
  return Object.keys(workbench.experiment?.buffers ?? {});
}

/** `stem`, or if that is taken `stem2`, `stem3` and so on. */
export function unusedName(stem: string, taken: readonly string[]): string {
  let name = stem;
  for (let suffix = 2; taken.includes(name); suffix++) name = `${stem}${suffix}`;
  return name;
}

/** Says what is wrong with a new name for a buffer or a pool. */
export function checkName(name: string, taken: readonly string[]): string | undefined {
  if (name.trim() === "") return "Enter a name.";
  if (/[/\\]/.test(name)) return "A name cannot hold a slash.";
  return taken.includes(name) ? `"${name}" is taken.` : undefined;
}

/** A buffer with one element for each thread of the selected step. */
export function blankBuffer(): BufferSpec {
  return { type: "f32", ...sizeOf((workbench.step?.step.threads ?? [1024]).toReversed()) };
}

export function sizeOf(shape: readonly number[] | undefined): Pick<BufferSpec, "length" | "shape"> {
  return shape && shape.length > 1
    ? { length: undefined, shape: [...shape] }
    : { length: shape?.[0], shape: undefined };
}

export function addBuffer(stem: string = "buffer", spec: BufferSpec = blankBuffer()): void {
  const name = unusedName(stem, bufferNames());
  workbench.edit(["buffers", name], spec);
  workbench.bufferName = name;
}

export async function addDataBuffer(path: string): Promise<void> {
  const [{ type, array }, file] = await workbench.whileOpen(
    Promise.all([engine.suggestBuffer(path), engine.relativePath(workbench.document.path, path)]),
  );
  addBuffer(baseName(path).replace(/(?<=.)\.[^.]*$/, ""), { type, file, array });
}

/** Renames it wherever the experiment mentions it. */
export function renameBuffer(from: string, to: string): void {
  const { project, experiment } = workbench;
  const inSteps = project.steps.flatMap(({ step, path }) =>
    bufferUses(step).flatMap((use) => (use.name === from ? [[...path, ...use.path]] : [])),
  );
  const inSweep = (experiment?.sweep ?? []).flatMap((axis, index) => {
    const position = "buffers" in axis ? (axis.buffers?.indexOf(from) ?? -1) : -1;
    return position < 0 ? [] : [["sweep", index, "buffers", position]];
  });
  // The buffer's own key is renamed first, so its own cells are found under the new name.
  const inCells = Object.entries(experiment?.buffers ?? {}).flatMap(([holder, { addresses = {} }]) =>
    Object.keys(addresses).flatMap((cell) =>
      addresses[cell] === from ? [["buffers", holder === from ? to : holder, "addresses", cell]] : [],
    ),
  );
  const mentions = [...inSteps, ...inCells, ...inSweep, ...(experiment?.show === from ? [["show"]] : [])];
  workbench.rewrite((text) =>
    mentions.reduce((edited, path) => setValue(edited, path, to), renameKey(text, ["buffers", from], to)),
  );
  workbench.bufferName = to;
}

export function removeBuffer(name: string): void {
  const wasShown = workbench.experiment?.show === name;
  workbench.rewrite((text) =>
    setValue(wasShown ? setValue(text, ["show"], undefined) : text, ["buffers", name], undefined),
  );
}
