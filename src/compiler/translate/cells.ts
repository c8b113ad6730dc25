import type { Builder } from "../ir/builder.ts";
import type { Type } from "../ir/operations.ts";
import { isVector, type Value } from "../ir/value.ts";
import { Variable } from "../ir/variables.ts";
import { toWords } from "../ir/words.ts";

/** A piece of an instance's mutable state: a global, or the size of its memory, a table or a segment. */
export interface Cell {
  get(): Value;
  set(value: Value): void;
}

/** The number of the cell that holds the memory's size in bytes. */
export const MEMORY_SIZE_CELL = 0;

/** In a kernel that is one function, a cell is an SSA variable. */
export function variableCell(builder: Builder, initial: Value): Cell {
  const variable = new Variable(initial.type, initial);
  return { get: () => builder.get(variable), set: (value) => builder.set(variable, value) };
}

/** Functions that are translated separately share their cells by number. A vector takes four numbers from `first` on. */
export function numberedCell(builder: Builder, type: Type, first: number): Cell {
  return {
    get: () => joinParts(builder, type, (part, index) => builder.emit("get_cell", part, [], first + index)),
    set: (value) =>
      partsOf(builder, value).forEach((part, index) =>
        builder.emit("set_cell", "void", [part], first + index),
      ),
  };
}

/** A value as the scalars that carry it between functions. */
export function partsOf(builder: Builder, value: Value): Value[] {
  return isVector(value.type) ? toWords(builder, value) : [value];
}

export function joinParts(builder: Builder, type: Type, partAt: (type: Type, index: number) => Value): Value {
  return isVector(type) ? builder.vector([0, 1, 2, 3].map((index) => partAt("i32", index))) : partAt(type, 0);
}
