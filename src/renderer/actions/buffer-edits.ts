import { unusedName } from "../../common/unused-name.ts";
import { renameKey, setValue } from "../../experiment/json-edit.ts";
import type { BufferSpec } from "../../experiment/schema.ts";
import { mentionsIn, sizeUses } from "../../experiment/sizes.ts";
import { bufferUses, type JsonPath } from "../../experiment/steps.ts";
import { bufferSizes } from "../state/viewer/buffer-sizes.svelte.ts";
import { workbench } from "../state/workbench.svelte.ts";

export function bufferNames(): string[] {
  return Object.keys(workbench.experiment?.buffers ?? {});
}

/** Says what is wrong with a new name for a buffer or a pool. */
export function checkName(name: string, taken: readonly string[]): string | undefined {
  if (name.trim() === "") return "Enter a name.";
  if (/[/\\]/.test(name)) return "A name cannot hold a slash.";
  return taken.includes(name) ? `"${name}" is taken.` : undefined;
}

/** A buffer with one element for each thread of the selected step. */
export function blankBuffer(): BufferSpec {
  const threads = workbench.step?.step.threads ?? [1024];
  return { type: "f32", ...("of" in threads ? { like: threads.of } : sizeOf(threads.toReversed())) };
}

export function sizeOf(shape: readonly number[] | undefined): Pick<BufferSpec, "length" | "shape" | "like"> {
  return shape && shape.length > 1
    ? { length: undefined, shape: [...shape], like: undefined }
    : { length: shape?.[0], shape: undefined, like: undefined };
}

/** Whether buffer `name` is `leader`, or takes its shape from it by a chain of `like`. */
export function follows(name: string, leader: string): boolean {
  const buffers = workbench.experiment?.buffers ?? {};
  const chain = new Set([name]);
  for (const link of chain) chain.add(buffers[link]?.like ?? link);
  return chain.has(leader);
}

export function addBuffer(stem: string = "buffer", spec: BufferSpec = blankBuffer()): void {
  const name = unusedName(stem, bufferNames());
  workbench.edit(["buffers", name], spec);
  workbench.bufferName = name;
}

/** Renames it wherever the experiment mentions it. */
export function renameBuffer(from: string, to: string): void {
  const { project, experiment } = workbench;
  const inSteps = project.steps.flatMap(({ step, path }) =>
    [...bufferUses(step), ...sizeUses(step)].flatMap((use) =>
      use.name === from ? [[...path, ...use.path]] : [],
    ),
  );
  const inSweep = (experiment?.sweep ?? []).flatMap((axis, index) => {
    if (axis.vary === "field" && axis.buffer === from) return [["sweep", index, "buffer"]];
    const position = "buffers" in axis ? (axis.buffers?.indexOf(from) ?? -1) : -1;
    return position < 0 ? [] : [["sweep", index, "buffers", position]];
  });
  // The buffer's own key is renamed first, so its own cells are found under the new name.
  const inBuffers = Object.entries(experiment?.buffers ?? {}).flatMap(([holder, spec]) =>
    mentionsIn(spec).flatMap(({ name, path }) =>
      name === from ? [["buffers", holder === from ? to : holder, ...path]] : [],
    ),
  );
  const mentions = [...inSteps, ...inBuffers, ...inSweep, ...(experiment?.show === from ? [["show"]] : [])];
  workbench.rewrite((text) =>
    mentions.reduce((edited, path) => setValue(edited, path, to), renameKey(text, ["buffers", from], to)),
  );
  workbench.bufferName = to;
}

/** The buffers that were like it keep their type and size. */
export function removeBuffer(name: string): void {
  const { buffers = {}, show } = workbench.experiment ?? {};
  const { like } = buffers[name] ?? {};
  const size = like === undefined ? sizeOf(bufferSizes.shapeOf(name) ?? [1024]) : { like };
  const followers = Object.entries(buffers).filter(([other, spec]) => spec.like === name && other !== name);
  const edits: [JsonPath, unknown][] = [
    ...followers.map(([other, spec]): [JsonPath, unknown] => [
      ["buffers", other],
      { ...spec, type: bufferSizes.typeOf(other), ...size },
    ]),
    [["show"], show === name ? undefined : show],
    [["buffers", name], undefined],
  ];
  workbench.rewrite((text) => edits.reduce((edited, [path, value]) => setValue(edited, path, value), text));
}
