// AssemblyScript writes no DWARF, so the debugger gets each local's name and type from the compiler itself.
import {
  Flow,
  type Function as CompiledFunction,
  type Local,
  PropertyPrototype,
  type Type,
} from "assemblyscript";
import type { DataType, Member, NumberName } from "../../../common/data-type.ts";
import type { DeclaredLocal } from "../base/types.ts";

/** The locals that the user's code declares. Nothing else tells them from those of an inlined library function. */
const declared = new WeakSet<Local>();
const { addScopedLocal } = Flow.prototype;
Flow.prototype.addScopedLocal = function (this: Flow, name: string, type: Type): Local {
  const local = addScopedLocal.call(this, name, type);
  if (!this.sourceFunction.isDeclaredInLibrary) declared.add(local);
  return local;
};

export function describeLocals({ localsByIndex, signature, flow }: CompiledFunction): DeclaredLocal[] {
  const parameters = signature.parameterTypes.length + Number(signature.thisType !== null);
  return localsByIndex.flatMap((local) => {
    const { index, name, type } = local;
    const isOwn = index < parameters || declared.has(local) || flow.scopedLocals?.get(name) === local;
    const described = isOwn ? describeType(type, 0) : undefined;
    return described ? { index, name, type: described } : [];
  });
}

/** Objects are followed this deep, which ends a class that refers to itself. */
const DEEPEST_OBJECT = 3;

function describeType(type: Type, depth: number): DataType | undefined {
  const name = type.toString().replace(/[^<>, ]*\//g, "");
  const { classReference: object, byteSize: bytes } = type;
  if (object) {
    if (depth >= DEEPEST_OBJECT) return { kind: "pointer", bytes, name };
    const [element] = object.prototype.name === "StaticArray" ? (object.typeArguments ?? []) : [];
    const members = [...(object.members?.values() ?? [])].flatMap((member): Member[] => {
      const field = member instanceof PropertyPrototype && member.isField ? member.instance : null;
      const inner = field && describeType(field.type, depth + 1);
      return inner ? [{ name: field.name, offset: field.memoryOffset, type: inner }] : [];
    });
    const whole: DataType = { kind: "struct", name, members, bytes: object.nextMemoryOffset };
    return { kind: "pointer", bytes, name, target: element ? describeType(element, depth + 1) : whole };
  }
  if (!type.isIntegerValue && !type.isFloatValue) return undefined;
  const number =
    `${type.isFloatValue ? "f" : type.isSignedIntegerValue ? "i" : "u"}${8 * bytes}` as NumberName;
  return { kind: "number", number, bytes, name, ...(type.isBooleanValue && { meaning: "boolean" }) };
}
