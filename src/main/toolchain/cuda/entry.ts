// Writes the C++ that exports a kernel. WebAssembly passes a struct by its address, so a kernel that takes one gets a
// function that builds it from one argument for each field.
import { type DataType, holdsPointer, type NumberData, type PointerData } from "../../../common/data-type.ts";
import type { NumberType } from "../../../experiment/data/number-types.ts";
import type { Diagnostic, Place } from "../../../protocol/diagnostic.ts";
import type { DeclaredParameter } from "../base/types.ts";

/** The "file" that this code, and the entry's name, are said to be in. */
export const ENTRY_FILE = "<entry>";
export const ENTRY_FUNCTION = "__cuda_entry";

/** A larger struct would not fit the push constants that every device has, so it is read from a buffer. */
const MOST_FIELDS = 16;
const FLOAT_NAMES: Readonly<Partial<Record<NumberType, string>>> = {
  f16: "__half",
  bf16: "__nv_bfloat16",
  f32: "float",
  f64: "double",
};

interface Field {
  readonly name: string;
  readonly offset: number;
  /** In C++. */
  readonly type: string;
  readonly declared: NumberData | PointerData;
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

/** An entry with a parameter for each field of the kernel's parameters, and those parameters. */
export function flatEntry(
  name: string,
  kernel: string,
  parameters: readonly { readonly name: string; readonly type: DataType }[],
): { code: string; parameters: DeclaredParameter[] } {
  const [declared, statements]: [string[], string[]] = [[], []];
  const flat: DeclaredParameter[] = [];
  const declare = (type: string, parameter: DeclaredParameter): string => {
    declared.push(`${type} field${flat.push(parameter)}`);
    return `field${flat.length}`;
  };
  const addresses = parameters.map(({ name: label, type }, index) => {
    const fields = fieldsOf(type, label, 0);
    if (!fields || (fields.length > MOST_FIELDS && !fields.some((field) => field.type === "void *"))) {
      const pointer = { kind: "pointer", bytes: 4, target: type, isReadOnly: true } as const;
      return declare("void *", { name: label, type: pointer, isCopy: true });
    }
    statements.push(`alignas(16) char bytes${index}[${Math.max(1, type.bytes)}] = {};`);
    for (const field of fields) {
      const passed = field.type.startsWith("__") ? "float" : field.type;
      const value = declare(passed, { name: field.name, type: field.declared });
      statements.push(`*(${field.type} *)(bytes${index} + ${field.offset}) = ${value};`);
    }
    return `bytes${index}`;
  });
  const call = `__cuda::call(${[`&${kernel}`, ...addresses].join(", ")});`;
  const code = `${exported(name)} void ${ENTRY_FUNCTION}(${declared.join(", ")}) { ${statements.join(" ")} ${call} }\n`;
  return { code, parameters: flat };
}

/** A buffer's bytes cannot point into a buffer, so following them would read the thread's own memory. */
export function findStoredPointers(parameters: readonly DeclaredParameter[], place: Place): Diagnostic[] {
  return parameters.flatMap(({ name, type }, index): Diagnostic[] => {
    const target = type?.kind === "pointer" ? type.target : undefined;
    if (!target || !holdsPointer(target)) return [];
    const subject = name ? `"${name}"` : `argument ${index + 1}`;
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
      return [{ name, offset, type: "void *", declared: type }];
    case "number":
      return [{ name, offset, type: FLOAT_NAMES[type.number] ?? `uint${8 * type.bytes}_t`, declared: type }];
    case "array": {
      const { element, count } = type;
      if (count > 4 * MOST_FIELDS) return undefined;
      const itemAt = (_: unknown, index: number): Field[] | undefined =>
        fieldsOf(element, `${name}[${index}]`, offset + index * element.bytes);
      return joined(Array.from({ length: count }, itemAt));
    }
    case "struct":
      if (type.members.some(({ bits }) => bits)) return undefined;
      return joined(
        type.members.map((member) =>
          fieldsOf(member.type, member.name ? `${name}.${member.name}` : name, offset + member.offset),
        ),
      );
    case "union":
    case "opaque":
      return undefined;
  }
}
