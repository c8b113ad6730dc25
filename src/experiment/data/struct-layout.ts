import { alignUp } from "../../common/align-up.ts";
import type { ElementLayout, Field } from "./element-type.ts";
import { DataError, quote } from "./errors.ts";
import { DATA_LIMITS } from "./limits.ts";
import { NUMBER_FORMATS } from "./number-types.ts";
import type { MemberType, StructRules } from "./struct-member-types.ts";
import { parseStruct } from "./struct-parse.ts";

interface Placed {
  readonly size: number;
  readonly alignment: number;
  readonly fields: readonly Field[];
}

/** Places the fields of `declaration` by C's rules on wasm32, or by one of Vulkan's block layouts. */
export function layOutStruct(declaration: string, rules?: StructRules): ElementLayout {
  if (declaration.length > DATA_LIMITS.structText) {
    throw new DataError(`the struct is longer than the limit of ${DATA_LIMITS.structText} characters`);
  }
  const parsed = parseStruct(declaration);
  const { size, alignment, fields } = place(parsed.type, rules ?? parsed.rules ?? "c", 0, undefined);
  const layout = {
    stride: alignUp(size, alignment),
    fields: fields.map((field) => ({ ...field, name: field.name.replace(/^\./, "") })),
  };
  checkPlaces(layout);
  return layout;
}

/** Attributes can put a field where it could not be read as a column of numbers. */
function checkPlaces({ stride, fields }: ElementLayout): void {
  let end = 0;
  for (const { name, type, offset } of fields.toSorted((a, b) => a.offset - b.offset)) {
    const { bytes } = NUMBER_FORMATS[type];
    if (offset < end) throw new DataError(`the field ${quote(name)} overlaps another, at byte ${offset}`);
    if (offset % bytes !== 0 || stride % bytes !== 0) {
      throw new DataError(
        `the field ${quote(name)} is not aligned to its ${bytes} bytes, as can happen in a packed struct`,
        "add padding fields, or declare its bytes as an array of uint8_t",
      );
    }
    end = offset + bytes;
  }
}

function place(
  member: MemberType,
  rules: StructRules,
  depth: number,
  isRowMajor: boolean | undefined,
): Placed {
  if (depth > DATA_LIMITS.structDepth) {
    throw new DataError(`the struct is nested deeper than the limit of ${DATA_LIMITS.structDepth}`);
  }
  const leastAlignment = rules === "std140" ? 16 : 1;
  switch (member.kind) {
    case "boolean":
      return place({ kind: "number", type: rules === "c" ? "u8" : "u32" }, rules, depth, undefined);
    case "number": {
      const size = NUMBER_FORMATS[member.type].bytes;
      return { size, alignment: size, fields: [{ name: "", type: member.type, offset: 0 }] };
    }
    case "vector": {
      const { type, count } = member;
      const { bytes } = NUMBER_FORMATS[type];
      const isLoose = rules === "scalar" || (rules === "c" && (!member.isCuda || count === 3));
      const alignment = isLoose ? bytes : Math.min((count === 2 ? 2 : 4) * bytes, rules === "c" ? 16 : 32);
      const names = [".x", ".y", ".z", ".w"].slice(0, count);
      const fields = names.map((name, lane) => ({ name, type, offset: lane * bytes }));
      return { size: count * bytes, alignment, fields };
    }
    case "matrix": {
      const { column, count, isHlsl = false } = member;
      const byColumns = place({ kind: "array", element: column, count }, rules, depth, undefined);
      if ((isRowMajor ?? false) === isHlsl) return byColumns;
      const rows = { kind: "array", element: { ...column, count }, count: column.count } as const;
      const byRows = place(rows, rules, depth, undefined);
      const fields = byColumns.fields.map((field, index) => ({
        ...field,
        offset: byRows.fields[(index % column.count) * count + Math.floor(index / column.count)]!.offset,
      }));
      return { ...byRows, fields };
    }
    case "aligned": {
      const placed = place(member.type, rules, depth + 1, isRowMajor);
      return { ...placed, alignment: Math.max(placed.alignment, member.alignment) };
    }
    case "array": {
      const element = place(member.element, rules, depth + 1, isRowMajor);
      checkValueCount(element.fields.length * member.count);
      const alignment = Math.max(element.alignment, leastAlignment);
      const stride = alignUp(element.size, alignment);
      const fields = Array.from({ length: member.count }, (_, index) =>
        nest(element, `[${index}]`, index * stride),
      );
      const size = stride * (member.count - 1) + (rules === "scalar" ? element.size : stride);
      return { size, alignment, fields: fields.flat() };
    }
    case "struct": {
      const fields: Field[] = [];
      let alignment = Math.max(leastAlignment, member.alignment ?? 1);
      let [next, end] = [0, 0];
      for (const field of member.members) {
        const placed = place(
          field.type,
          rules,
          depth + 1,
          field.isRowMajor ?? member.isRowMajor ?? isRowMajor,
        );
        const own = Math.max(field.isPacked || member.isPacked ? 1 : placed.alignment, field.alignment ?? 1);
        const offset = alignUp(
          field.offset ?? next,
          field.offset === undefined ? own : (field.alignment ?? 1),
        );
        checkValueCount(fields.push(...nest(placed, `.${field.name}`, offset)));
        alignment = Math.max(alignment, own);
        next = offset + placed.size;
        end = Math.max(end, next);
      }
      if (member.size !== undefined) return withSize(member.size, alignment, fields);
      // Only the scalar layout lets the next member move into a struct's trailing padding.
      return { size: rules === "scalar" ? end : alignUp(end, alignment), alignment, fields };
    }
  }
}

/** The struct's alignment gives way, so that an array of it has that stride too. */
function withSize(size: number, alignment: number, fields: readonly Field[]): Placed {
  const past = fields.find(({ offset, type }) => offset + NUMBER_FORMATS[type].bytes > size);
  if (past)
    throw new DataError(`the field ${quote(past.name.slice(1))} ends past the struct's size of ${size}`);
  while (size % alignment !== 0) alignment /= 2;
  return { size, alignment, fields };
}

function nest({ fields }: Placed, prefix: string, base: number): Field[] {
  return fields.map(({ name, type, offset }) => ({ name: prefix + name, type, offset: base + offset }));
}

function checkValueCount(count: number): void {
  if (count <= DATA_LIMITS.structValues) return;
  throw new DataError(
    `the struct holds more than the limit of ${DATA_LIMITS.structValues} numbers`,
    "keep a long array in a buffer of its own",
  );
}
