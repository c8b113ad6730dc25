import { NUMBER_FORMATS, NUMBER_TYPES, type NumberType } from "./number-types.ts";
import { layOutStruct } from "./struct-layout.ts";
import { STRUCT_RULES, type StructRules } from "./struct-member-types.ts";

export const TYPE_NAMES = [...NUMBER_TYPES, "rgba8"] as const;
export type TypeName = (typeof TYPE_NAMES)[number];

export { STRUCT_RULES, type StructRules };

export interface StructType {
  /** Fields as C, GLSL or Rust declares them: `"vec3 position; float mass;"`. */
  readonly struct: string;
  /** By default `c`, or what a whole GLSL block says. */
  readonly layout?: StructRules;
}

/** A buffer's `type`, as an experiment file writes it. */
export type ElementType = TypeName | StructType;

/** One number inside an element. */
export interface Field {
  /** `position.x`, `weights[2]` or `r`. Empty when the element is a single number. */
  readonly name: string;
  readonly type: NumberType;
  readonly offset: number;
}

/** An element, flattened to its numbers. Bytes that no field covers are padding. */
export interface ElementLayout {
  /** Bytes from one element to the next. */
  readonly stride: number;
  readonly fields: readonly Field[];
}

/** Throws a `DataError` when a struct's declaration is wrong. */
export function layoutOf(type: ElementType): ElementLayout {
  if (typeof type !== "string") return layOutStruct(type.struct, type.layout);
  if (type === "rgba8") {
    return { stride: 4, fields: [..."rgba"].map((name, offset) => ({ name, type: "u8", offset })) };
  }
  return { stride: NUMBER_FORMATS[type].bytes, fields: [{ name: "", type, offset: 0 }] };
}

/** A short label: `f32`, or `struct`. */
export function typeLabel(type: ElementType): string {
  return typeof type === "string" ? type : "struct";
}

/** A grid's axes up to the last that is longer than 1. There is always one. */
export function countAxes(sides: readonly number[]): number {
  return Math.max(1, sides.findLastIndex((side) => side > 1) + 1);
}

export function countElements(shape: readonly number[]): number {
  return shape.reduce((product, side) => product * side, 1);
}
