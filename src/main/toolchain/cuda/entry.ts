// Writes the C++ that exports a kernel. WebAssembly passes a struct by its address, so a kernel that takes one gets a
// function that builds it from one argument for each field.
import type { NumberType } from "../../../experiment/data/number-types.ts";
import type { Diagnostic, Place } from "../../../protocol/diagnostic.ts";
import type { LaunchHints } from "../base/types.ts";
import type { DataType } from "../debug-info/dwarf/types.ts";

/** The "file" that this code, and the entry's name, are said to be in. */
export const ENTRY_FILE = "<entry>";
export const ENTRY_FUNCTION = "__cuda_entry";

/** A larger struct would not fit the push constants that every device has, so it is read from a buffer. */
const MOST_FIELDS = 16;
const SMALL_FLOATS: ReadonlyMap<string, NumberType> = new Map([
  ["__half", "f16"],
  ["__nv_bfloat16", "bf16"],
]);

interface Field {
  readonly name: string;
  readonly offset: number;
  /** In C++. */
  readonly type: string;
  readonly target?: DataType;
}

const exported = (name: string): string => `__attribute__((export_name(${JSON.stringify(name)})))`;

/** Exports that only give their names to the window's list and to error messages. A step that names one builds it. */
export function listEntries(names: readonly string[]): string {
  return names
    .map((name, index) => `${exported(name)} void __cuda_other_${index}() { __builtin_trap(); }\n`)
    .join("");
}

/** An entry with the kernel's own parameters. */
export function directEntry(name: string, kernel: string): string {
  return `template <class> struct __cuda_export;
template <class... Parameters> struct __cuda_export<void (*)(Parameters...)> {
  ${exported(name)} static void ${ENTRY_FUNCTION}(Parameters... values) { (&${kernel})(values...); }
};
template struct __cuda_export<decltype(&${kernel})>;\n`;
}

/** An entry with a parameter for each field of the kernel's parameters, and their names. */
export function flatEntry(
  name: string,
  kernel: string,
  parameters: readonly { readonly name: string; readonly type: DataType }[],
): { code: string; names: string[]; targets: (DataType | undefined)[] } {
  const [names, declared, statements]: [string[], string[], string[]] = [[], [], []];
  const targets: (DataType | undefined)[] = [];
  const declare = (type: string, label: string, target?: DataType): string => {
    targets.push(target);
    declared.push(`${type} field${names.push(label)}`);
    return `field${names.length}`;
  };
  const addresses = parameters.map(({ name: label, type }, index) => {
    const fields = fieldsOf(type, label, 0);
    if (!fields || (fields.length > MOST_FIELDS && !fields.some((field) => field.type === "void *")))
      return declare("void *", label, type);
    statements.push(`alignas(16) char bytes${index}[${Math.max(1, type.bytes)}] = {};`);
    for (const field of fields) {
      const value = declare(SMALL_FLOATS.has(field.type) ? "float" : field.type, field.name, field.target);
      statements.push(`*(${field.type} *)(bytes${index} + ${field.offset}) = ${value};`);
    }
    return `bytes${index}`;
  });
  const call = `__cuda::call(${[`&${kernel}`, ...addresses].join(", ")});`;
  const code = `${exported(name)} void ${ENTRY_FUNCTION}(${declared.join(", ")}) { ${statements.join(" ")} ${call} }\n`;
  return { code, names, targets };
}

export function describePointee(type: DataType | undefined): LaunchHints["pointees"][number] {
  const firstNumberIn = (part?: DataType): NumberType | undefined => {
    if (part?.kind === "array") return firstNumberIn(part.element);
    if (part?.kind === "struct") return SMALL_FLOATS.get(part.name) ?? firstNumberIn(part.members[0]?.type);
    if ((part?.kind !== "integer" && part?.kind !== "float") || part.bytes > 8) return undefined;
    return `${part.kind === "float" ? "f" : part.isSigned ? "i" : "u"}${8 * part.bytes}` as NumberType;
  };
  return type && { element: firstNumberIn(type) ?? "u32", bytes: type.bytes };
}

/** A buffer's bytes cannot point into a buffer, so following them would read the thread's own memory. */
export function findStoredPointers(
  names: readonly string[],
  targets: readonly (DataType | undefined)[],
  place: Place,
): Diagnostic[] {
  const holdsPointer = (type: DataType): boolean =>
    type.kind === "pointer" ||
    (type.kind === "array" && holdsPointer(type.element)) ||
    (type.kind === "struct" && type.members.some((member) => holdsPointer(member.type)));
  return targets.flatMap((target, index): Diagnostic[] => {
    if (!target || !holdsPointer(target)) return [];
    const subject = names[index] ? `"${names[index]}"` : `argument ${index + 1}`;
    const help = "pass each pointer as an argument of its own, or store offsets into one buffer";
    if (target.kind === "pointer")
      return [{ ...place, message: `${subject} points to pointers, which a buffer cannot hold`, help }];
    // The kernel may use only the other fields.
    const message = `${subject} points to data with pointers in it, which take 4 bytes here and lead to no buffer`;
    return [{ ...place, severity: "warning", message, help }];
  });
}

/** Undefined for a type that has no such list, as a union has not. */
function fieldsOf(type: DataType, name: string, offset: number): Field[] | undefined {
  const joined = (parts: (Field[] | undefined)[]): Field[] | undefined =>
    parts.includes(undefined) ? undefined : parts.flatMap((part) => part!);
  switch (type.kind) {
    case "pointer":
      return [{ name, offset, type: "void *", target: type.target() }];
    case "float":
      return [{ name, offset, type: type.bytes === 4 ? "float" : "double" }];
    case "integer":
      return [{ name, offset, type: `uint${8 * type.bytes}_t` }];
    case "array": {
      const { element, count } = type;
      if (count > 4 * MOST_FIELDS) return undefined;
      const itemAt = (_: unknown, index: number): Field[] | undefined =>
        fieldsOf(element, `${name}[${index}]`, offset + index * element.bytes);
      return joined(Array.from({ length: count }, itemAt));
    }
    case "struct":
      if (SMALL_FLOATS.has(type.name)) return [{ name, offset, type: type.name }];
      return joined(
        type.members.map((member) =>
          fieldsOf(member.type, member.name ? `${name}.${member.name}` : name, offset + member.offset),
        ),
      );
    case "other":
      return undefined;
  }
}
