import type { BufferSize } from "./chunks.ts";
import { countElements, layoutOf, type ElementLayout } from "./element-type.ts";
import { DataError } from "./errors.ts";
import { DATA_LIMITS } from "./limits.ts";
import type { ContentsSpec } from "./schema.ts";

/** The shape that `length` and `shape` give, if they give one. */
export function declaredShape({ length, shape }: ContentsSpec): readonly number[] | undefined {
  if (shape && length !== undefined && countElements(shape) !== length) {
    throw new DataError(
      `"length" is ${length}, but "shape" ${shape.join("×")} has ${countElements(shape)} elements`,
      'leave out "length"',
    );
  }
  return shape ?? (length === undefined ? undefined : [length]);
}

export function sizeOf(shape: readonly number[], { stride }: ElementLayout): BufferSize {
  const length = countElements(shape);
  if (length * stride > DATA_LIMITS.bufferBytes) {
    throw new DataError(
      `${length} elements of ${stride} bytes exceed the limit of ${DATA_LIMITS.bufferBytes / 2 ** 30} GiB for one buffer`,
      "split the data between several buffers",
    );
  }
  return { shape, length, byteLength: length * stride };
}

/** The size of a buffer that takes an array of numbers of `valueShape`. A struct's fields take the last dimension. */
export function sizeForValues(valueShape: readonly number[], spec: ContentsSpec): BufferSize {
  const layout = layoutOf(spec.type);
  const fields = layout.fields.length;
  const values = countElements(valueShape);
  if (values === 0) throw new DataError("there are no values", "a buffer needs at least one element");

  const declared = declaredShape(spec);
  if (declared && countElements(declared) * fields !== values) {
    const elements = `${countElements(declared)} elements${fields > 1 ? ` of ${fields} values` : ""}`;
    throw new DataError(
      `there are ${values} values${valueShape.length > 1 ? ` (${valueShape.join("×")})` : ""}, but the buffer has ${elements}`,
      `leave out "${spec.shape ? "shape" : "length"}" to take the size from the data`,
    );
  }
  const last = valueShape.at(-1) ?? 1;
  if (!declared && last % fields !== 0) {
    throw new DataError(
      `${last} values${valueShape.length > 1 ? " in a row" : ""} do not make whole elements of ${fields} values`,
      `give a value for each of ${layout.fields
        .map(({ name }) => name)
        .slice(0, 8)
        .join(", ")}${fields > 8 ? ", …" : ""}`,
    );
  }
  const outer = valueShape.slice(0, -1);
  const found = fields > 1 && last === fields && outer.length > 0 ? outer : [...outer, last / fields];
  const isUsable = last % fields === 0 && found.length <= DATA_LIMITS.dimensions;
  return sizeOf(spec.shape ?? (isUsable ? found : [values / fields]), layout);
}
