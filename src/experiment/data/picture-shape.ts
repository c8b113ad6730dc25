import { countElements } from "./element-type.ts";

export interface PictureShape {
  readonly slices: number;
  readonly height: number;
  readonly width: number;
  /** Numbers in a pixel. */
  readonly channels: number;
}

/**
 * How a buffer is laid out as a picture. A last dimension of 3 or 4 single numbers is colour, as in NumPy.
 * A flat buffer is folded into rows, whose last may be short.
 */
export function pictureShape(shape: readonly number[], fields: number): PictureShape {
  const last = shape.at(-1)!;
  if (fields === 1 && shape.length > 2 && (last === 3 || last === 4) && shape.at(-2)! > 4) {
    return pictureShape(shape.slice(0, -1), last);
  }
  if (shape.length > 1) {
    return {
      slices: countElements(shape.slice(0, -2)),
      height: shape.at(-2)!,
      width: last,
      channels: fields,
    };
  }
  const root = Math.sqrt(last);
  const width = Number.isInteger(root) ? root : Math.min(last, 2 ** Math.ceil(Math.log2(root)));
  return { slices: 1, height: Math.ceil(last / width), width, channels: fields };
}
