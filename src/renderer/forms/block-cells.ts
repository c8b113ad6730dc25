// Finds where a kernel's fields lie in the buffer that is bound to them, and what they start as.
import { generateContents } from "../../experiment/data/contents.ts";
import { byteKey, editKey } from "../../experiment/data/edits.ts";
import { type Field, layoutOf } from "../../experiment/data/element-type.ts";
import { DataError } from "../../experiment/data/errors.ts";
import { isFloat, NUMBER_FORMATS, viewOf } from "../../experiment/data/number-types.ts";
import { formatValue } from "../../experiment/data/values.ts";
import type { Scalar } from "../../experiment/fields.ts";
import type { SizeLink } from "../../experiment/sizes.ts";
import { bufferSizes } from "../state/viewer/buffer-sizes.svelte.ts";
import { workbench } from "../state/workbench.svelte.ts";
import { parseScalar } from "./scalars.ts";

export interface Cell extends Field {
  /** In the buffer's `edits`. */
  readonly key: string;
  readonly value: Scalar | SizeLink;
}

const MOST_UNFOLDED = 4;

/** Only the fields that are set by their bytes, or that the buffer holds as the same kind of number. A file's values are not known here. */
export function findCells(buffer: string, fields: readonly Field[]): Cell[] {
  const [spec, type, shape] = [
    workbench.experiment?.buffers[buffer],
    bufferSizes.typeOf(buffer),
    bufferSizes.shapeOf(buffer),
  ];
  if (!spec || !type || !shape || spec.file !== undefined) return [];
  try {
    const layout = layoutOf(type);
    const contents = generateContents({ type, shape: [...shape], init: spec.init });
    const [first] = contents.chunks();
    const view = viewOf(first?.bytes ?? new Uint8Array());
    return fields.flatMap((field) => {
      const byBytes = spec.edits?.[byteKey(field)];
      if (byBytes !== undefined) return { ...field, key: byteKey(field), value: byBytes };
      const own = layout.fields.find(({ offset }) => offset === field.offset % layout.stride);
      if (!own || field.offset >= view.byteLength || isFloat(own.type) !== isFloat(field.type)) return [];
      const { bytes, read } = NUMBER_FORMATS[own.type];
      if (bytes !== NUMBER_FORMATS[field.type].bytes) return [];
      const key = editKey(Math.floor(field.offset / layout.stride), own);
      const value = spec.edits?.[key] ?? parseScalar(formatValue(read(view, field.offset), own.type)) ?? 0;
      return { ...field, key, value };
    });
  } catch (error) {
    // The Problems panel reports what is wrong with the buffer.
    if (error instanceof DataError) return [];
    throw error;
  }
}

/** The cells by member. A matrix, a long array or a struct is folded away. */
export function groupCells(cells: readonly Cell[]): { name: string; cells: Cell[]; isFolded: boolean }[] {
  const groups = new Map<string, Cell[]>();
  for (const cell of cells) {
    const name = cell.name.replace(/[.[].*/, "");
    groups.set(name, [...(groups.get(name) ?? []), cell]);
  }
  return Array.from(groups, ([name, cells]) => ({ name, cells, isFolded: cells.length > MOST_UNFOLDED }));
}
