import { editKey } from "../../../experiment/data/edits.ts";
import { layoutOf } from "../../../experiment/data/element-type.ts";
import { formatValue, toScalar } from "../../../experiment/data/values.ts";
import type { Cell } from "../../../protocol/inspect.ts";
import { engine } from "../../connection/engine.ts";
import { notices } from "../../state/notices.svelte.ts";
import { bufferSizes } from "../../state/viewer/buffer-sizes.svelte.ts";
import type { ShownBuffer } from "../../state/viewer/shown-buffer.ts";
import { viewer } from "../../state/viewer/viewer.svelte.ts";
import { workbench } from "../../state/workbench.svelte.ts";
import { resolveBits } from "./radix.ts";

/** What was typed, as the cell's new value in decimal. Throws a `DataError` if it does not fit. */
export function checkEntry({ layout, settings }: ShownBuffer, { field }: Cell, typed: string): string {
  const { type } = layout.fields[field]!;
  return formatValue(toScalar(resolveBits(typed, type, settings.radix), type), type);
}

/** Writes to the device. An input's new value also goes into the experiment, so that the next run has it. */
export async function editCell(shown: ShownBuffer, cell: Cell, text: string): Promise<void> {
  const { name, written, type } = shown.buffer;
  const declared = shown.asDeclared(cell);
  const key = editKey(declared.index, layoutOf(type).fields[declared.field]!);
  const { project } = workbench;
  const canKeep = (): boolean =>
    project === workbench.project &&
    JSON.stringify(bufferSizes.typeOf(name)) === JSON.stringify(type) &&
    !shown.settings.readAs;
  const isPlainNumber = Math.abs(Number(text)) <= Number.MAX_SAFE_INTEGER && text !== "-0";
  const keep = (): void => {
    if (canKeep()) workbench.edit(["buffers", name, "edits", key], isPlainNumber ? Number(text) : text);
  };
  const isKept = canKeep() && !written;
  if (isKept) keep();
  try {
    await engine.inspect({ kind: "edit", view: shown.viewOf("subject"), ...cell, text });
  } catch (error) {
    return notices.error(error);
  }
  viewer.noteEdit();
  if (isKept) return;
  notices.tell(`Changed ${name} on the device. Stepping on keeps the change; a new run does not.`, {
    action: canKeep() ? { label: "Start runs with it", run: keep } : undefined,
  });
}
