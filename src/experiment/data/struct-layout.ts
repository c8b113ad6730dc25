import { alignUp } from "../../common/align-up.ts";
import type { ElementLayout, Field, StructRules } from "./element-type.ts";
import { DataError } from "./errors.ts";
import { DATA_LIMITS } from "./limits.ts";
import { NUMBER_FORMATS } from "./number-types.ts";
import type { MemberType } from "./struct-member-types.ts";
import { parseStruct } from "./struct-parse.ts";

interface Placed {
  readonly size: number;
  readonly alignment: number;
  readonly fields: readonly Field[];
}

/** Places the fields of `declaration` by C's rules on wasm32, or by one of Vulkan's block layouts. */
export function layOutStruct(declaration: string, rules: StructRules): ElementLayout {
  if (declaration.length > DATA_LIMITS.structText) {
    throw new DataError(`the struct is longer than the limit of ${DATA_LIMITS.structText} characters`);
  }
  const { size, alignment, fields } = place(parseStruct(declaration), rules, 0);
  return {
    stride: alignUp(size, alignment),
    fields: fields.map((field) => ({ ...field, name: field.name.replace(/^\./, "") })),
  };
}

function place(member: MemberType, rules: StructRules, depth: number): Placed {
  if (depth > DATA_LIMITS.structDepth) {
    throw new DataError(`the struct is nested deeper than the limit of ${DATA_LIMITS.structDepth}`);
  }
  const leastAlignment = rules === "std140" ? 16 : 1;
  switch (member.kind) {
    case "boolean":
      return place({ kind: "number", type: rules === "c" ? "u8" : "u32" }, rules, depth);
    case "number": {
      const size = NUMBER_FORMATS[member.type].bytes;
      return { size, alignment: size, fields: [{ name: "", type: member.type, offset: 0 }] };
    }
    case "vector": {
      const { type, count } = member;
      const { bytes } = NUMBER_FORMATS[type];
      const alignedLanes = rules === "c" || rules === "scalar" ? 1 : count === 2 ? 2 : 4;
      const names = [".x", ".y", ".z", ".w"].slice(0, count);
      const fields = names.map((name, lane) => ({ name, type, offset: lane * bytes }));
      return { size: count * bytes, alignment: alignedLanes * bytes, fields };
    }
    case "array": {
      const element = place(member.element, rules, depth + 1);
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
      let alignment = leastAlignment;
      let end = 0;
      for (const { name, type } of member.members) {
        const placed = place(type, rules, depth + 1);
        const offset = alignUp(end, placed.alignment);
        checkValueCount(fields.push(...nest(placed, `.${name}`, offset)));
        alignment = Math.max(alignment, placed.alignment);
        end = offset + placed.size;
      }
      // Only the scalar layout lets the next member move into a struct's trailing padding.
      return { size: rules === "scalar" ? end : alignUp(end, alignment), alignment, fields };
    }
  }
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
