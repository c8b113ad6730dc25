// What a kernel expects a buffer to hold, in one form for a pointer's target and for a shader's block.
import type { DataType, StructData } from "../../../common/data-type.ts";
import type { ElementType, StructRules } from "../../../experiment/data/element-type.ts";
import { declaredFields, declareType } from "../../../experiment/data/struct-write.ts";
import type { DeclaredParameter } from "../../toolchain/base/types.ts";

export interface ExpectedContents {
  readonly element: DataType;
  readonly stride: number;
  /** What the kernel calls the elements. */
  readonly name: string;
  /** The layouts to try for a declaration of the element, likeliest first. */
  readonly rules: readonly StructRules[];
  /** How many there are, if the kernel fixes that. */
  readonly count?: number;
  /** The kernel takes rows of this many elements. */
  readonly rowLength?: number;
  /** Fields that come before the first element, which no buffer's type can describe. */
  readonly header?: StructData;
}

/** An array up to the size of a 4×4 matrix is one value. A longer one is a row of elements. */
const LONGEST_VALUE = 16;

/** Undefined where the source says nothing of the contents, as for `void *`. */
export function contentsOfPointer(parameter: DeclaredParameter | undefined): ExpectedContents | undefined {
  const { name = "", type, isCopy } = parameter ?? {};
  if (type?.kind !== "pointer" || !type.target?.bytes) return undefined;
  const { target } = type;
  const common = { name, rules: ["c"] as const };
  if (target.kind === "array" && !target.isVector && (type.isReference ?? type.name?.startsWith("&")))
    return { ...common, element: target.element, stride: target.stride, count: target.count };
  let [element, rowLength]: [DataType, number] = [target, 1];
  while (element.kind === "array" && (declaredFields(element)?.length ?? Infinity) > LONGEST_VALUE)
    [element, rowLength] = [element.element, rowLength * element.count];
  return { ...common, element, stride: element.bytes, rowLength, ...(isCopy && { count: rowLength }) };
}

export function contentsOfBlock(
  block: DataType | undefined,
  name: string,
  isUniform: boolean = false,
): ExpectedContents | undefined {
  const last = block?.kind === "struct" ? block.members.at(-1) : undefined;
  if (block?.kind !== "struct" || !last) return undefined;
  const rules: StructRules[] = isUniform ? ["std140", "std430", "scalar"] : ["std430", "scalar", "std140"];
  const { type, offset } = last;
  const items = { rules, name: /^\w+$/.test(last.name) ? last.name : name };
  if (type.kind === "array" && !type.isVector && !type.isMatrix && (type.count === 0 || offset === 0)) {
    const header = { ...block, bytes: offset, members: block.members.slice(0, -1) };
    const count = type.count || undefined;
    return { ...items, element: type.element, stride: type.stride, count, ...(offset > 0 && { header }) };
  }
  const element =
    offset === 0 && block.members.length === 1 && (!isUniform || type.kind === "struct") ? type : block;
  return { ...items, element, stride: element.bytes, count: 1 };
}

/** The buffer's `type` that matches, if there is one. */
export function elementTypeOf({
  element,
  stride,
  name,
  rules,
  count,
  header,
}: ExpectedContents): ElementType | undefined {
  // A lone element may end in any padding.
  return header ? undefined : declareType(element, count === 1 ? undefined : stride, name, rules);
}
