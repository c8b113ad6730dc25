// Edits that bring a data file into the experiment: as a new buffer, or in the place of an input's data.
import { countElements, layoutOf, type ElementType } from "../../experiment/data/element-type.ts";
import { isPicture } from "../../experiment/data/file-formats.ts";
import { setValue } from "../../experiment/json-edit.ts";
import { sidesOf } from "../../experiment/sizes.ts";
import { bufferUses } from "../../experiment/steps.ts";
import { outdatedExpectations, swapData, type Swap } from "../../experiment/swap-data.ts";
import { formatExtent } from "../../protocol/format.ts";
import type { SuggestedBuffer } from "../../protocol/inspect.ts";
import { engine } from "../connection/engine.ts";
import { baseName } from "../connection/paths.ts";
import { initialData } from "../state/initial-data.svelte.ts";
import { notices } from "../state/notices.svelte.ts";
import { playback } from "../state/playback.svelte.ts";
import { runner } from "../state/runner.svelte.ts";
import { bufferSizes } from "../state/viewer/buffer-sizes.svelte.ts";
import { viewer } from "../state/viewer/viewer.svelte.ts";
import { workbench } from "../state/workbench.svelte.ts";
import { addBuffer, removeBuffer } from "./buffer-edits.ts";

/** A data file under the name that the experiment would give it, and how it reads. */
interface DataFile extends SuggestedBuffer {
  readonly file: string;
}

const stemOf = (file: string): string => baseName(file).replace(/(?<=.)\.[^.]*$/, "");

async function examineData(path: string): Promise<DataFile> {
  const [suggested, file] = await workbench.whileOpen(
    Promise.all([engine.suggestBuffer(path), engine.relativePath(workbench.document.path, path)]),
  );
  return { ...suggested, file };
}

function addData({ type, file, array, table }: DataFile): void {
  addBuffer(stemOf(file), { type, file, array, table });
  workbench.inspect(workbench.bufferName!);
}

/** The input that a dropped file is meant for: one of the same name, or the one that the threads go by. */
function inputFor(data: DataFile, taken: readonly string[]): string | undefined {
  const inputs = workbench.project.steps.flatMap(({ step }) =>
    bufferUses(step)
      .filter(({ name }) => !taken.includes(name) && isInput(name) && canHold(name, data))
      .map(({ name }) => ({ name, step })),
  );
  const named = inputs.find(({ name }) => name === stemOf(data.file));
  const leading = inputs.find(({ name, step }) => {
    if ("of" in step.threads) return bufferSizes.sourceOf(step.threads.of) === bufferSizes.sourceOf(name);
    const [shape = [], { file = "" } = {}] = [bufferSizes.shapeOf(name), workbench.experiment?.buffers[name]];
    const fits = [sidesOf(shape), [countElements(shape)]].map(String).includes(String(step.threads));
    return isPicture(data.file) && (fits || isPicture(file));
  });
  return (named ?? leading)?.name;
}

function isInput(name: string): boolean {
  const { file, init } = workbench.experiment?.buffers[name] ?? {};
  const held = runner.result?.buffers.find((buffer) => buffer.name === name);
  return file !== undefined || init !== undefined || held?.written === false;
}

/** Whether the kernel could go on reading the buffer as it does, with this file in it. */
function canHold(name: string, data: DataFile): boolean {
  const [type, shape] = [bufferSizes.typeOf(name), bufferSizes.shapeOf(name)];
  if (!type || !data.shape) return false;
  if (typeof type === "object" || typeof data.type === "object") {
    const offered = fieldsOf(data.type);
    return fieldsOf(type).every((field) => offered.includes(field));
  }
  const rank = isPicture(data.file) && typeFor(name, data) === "rgba8" ? 2 : data.shape.length;
  if (shape && shape.length !== rank) return false;
  return typeFor(name, data) === "rgba8" ? isPicture(data.file) : data.type !== "rgba8";
}

function fieldsOf(type: ElementType): string[] {
  return layoutOf(type).fields.map(({ name }) => name.toLowerCase());
}

/** A buffer keeps its type, which its kernel relies on. To a kernel, a pixel and a word are the same. */
function typeFor(name: string, data: Pick<DataFile, "file"> & Partial<DataFile>): ElementType {
  const type = bufferSizes.typeOf(name) ?? "f32";
  const isUsed = workbench.project.steps.some(({ step }) =>
    bufferUses(step).some((use) => use.name === name),
  );
  if (!isUsed && typeof type === "object" && typeof data.type === "object") return data.type;
  return isPicture(data.file) && (type === "u32" || type === "i32") ? "rgba8" : type;
}

/** Gives a buffer another file. The threads, buffers and arguments that went with its size follow. */
function replaceData(name: string, data: Pick<DataFile, "file"> & Partial<DataFile>): void {
  const { experiment, signatures } = workbench;
  if (!experiment?.buffers[name]) return;
  const { file, array, shape: after } = data;
  const type = typeFor(name, data);
  const table = JSON.stringify(type) === JSON.stringify(data.type) ? data.table : undefined;
  const swap: Swap = {
    name,
    data: { type, file, array, table },
    before: bufferSizes.shapeOf(name),
    after: type === "rgba8" ? after?.slice(0, 2) : after,
    parameterName: (step, index) => signatures.writtenFor(step)?.[index]?.name,
  };
  const [edits, outdated] = [swapData(experiment, swap), outdatedExpectations(experiment, swap)];
  workbench.rewrite((text) => edits.reduce((edited, [path, value]) => setValue(edited, path, value), text));
  if (outdated.length > 0)
    notices.tell(
      `Removed the expected values of ${outdated.join(", ")}, which were for the old data. Undo brings both back.`,
    );
}

/** `replaceData` for a form or a menu. A file that cannot be read is still named, so that its options can be set. */
export async function chooseFileFor(name: string, file: string): Promise<void> {
  const { project } = workbench;
  const suggested = await engine.suggestBuffer(project.resolve(file)).catch(() => undefined);
  if (project !== workbench.project) return;
  replaceData(name, { ...suggested, file });
  await showNewData();
}

/** `replaceData` for a drop, which only guessed at the buffer, and so says what it did. */
function dropInto(name: string, data: DataFile): void {
  const { file } = workbench.project;
  const before = file.text;
  replaceData(name, data);
  const after = file.text;
  const addInstead = (): void => {
    if (file !== workbench.project.file) return;
    if (file.text === after) file.replace(before);
    addData(data);
    void showNewData();
  };
  const size = data.shape
    ? `, ${formatExtent(isPicture(data.file) ? data.shape.slice(0, 2) : data.shape)}`
    : "";
  notices.tell(`${name} now holds ${baseName(data.file)}${size}.`, {
    action: { label: "Add as a new buffer instead", run: addInstead },
  });
  if (runner.result && isPicture(data.file)) viewer.showBeside(name);
  else if (!runner.result) workbench.inspect(name);
}

/**
 * Gives each file to the input that it is meant for, or else to a new buffer. The first goes to `target` if there is
 * one. Where no input takes the first, `openAlone` opens it in an experiment of its own.
 */
export async function dropData(
  paths: readonly string[],
  target?: string,
  openAlone?: (path: string) => Promise<unknown>,
): Promise<void> {
  const filled: string[] = [];
  for (const path of paths) {
    const data = await examineData(path);
    const isFirst = path === paths[0];
    const input = (isFirst ? target : undefined) ?? inputFor(data, filled);
    if (input !== undefined) dropInto(input, data);
    else if (isFirst && openAlone) await openAlone(path);
    else addData(data);
    if (input !== undefined) filled.push(input);
  }
  await showNewData();
}

/** When data that was opened alone gets its first step, each file moves into the input that it suits. */
export async function bindOpenedData(names: readonly string[]): Promise<void> {
  const filled: string[] = [];
  for (const name of names) {
    const { type, file, array, table } = workbench.experiment?.buffers[name] ?? {};
    if (!type || file === undefined) continue;
    const data = { type, file, array, table, shape: bufferSizes.shapeOf(name) };
    const input = inputFor(data, filled);
    if (input === undefined) continue;
    replaceData(input, data);
    removeBuffer(name);
    filled.push(input);
  }
  if (filled.length > 0) await showNewData();
}

/** A result on show is brought up to date. With none, the initial data is loaded as a matter of course. */
async function showNewData(): Promise<void> {
  if (!runner.result) return;
  playback.pause();
  if (!(await runner.run({ automatic: true }))) await initialData.load();
}
