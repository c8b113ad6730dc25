// AssemblyScript writes no DWARF, so the debugger gets each local's name and type from the compiler itself.
import {
  Compiler,
  Flow,
  type Function as CompiledFunction,
  type Local,
  PropertyPrototype,
  type Range,
  type Statement,
  type Type,
  VariableStatement,
} from "assemblyscript";
import type { DataType, Member, NumberName } from "../../../common/data-type.ts";
import { tryDecode } from "../base/try-decode.ts";
import type { DeclaredLocal } from "../base/types.ts";

/** The statements that are being compiled, outermost first. A list of them stands as its last, where its scope ends. */
const open: Statement[] = [];

function within<Result>(statement: Statement | undefined, compile: () => Result): Result {
  if (!statement) return compile();
  open.push(statement);
  try {
    return compile();
  } finally {
    open.pop();
  }
}

const { compileStatement, compileStatements } = Compiler.prototype;
Compiler.prototype.compileStatement = function (
  this: Compiler,
  ...given: Parameters<typeof compileStatement>
): number {
  return within(given[0], () => compileStatement.apply(this, given));
};
Compiler.prototype.compileStatements = function (
  this: Compiler,
  ...given: Parameters<typeof compileStatements>
): number[] {
  return within(given[0].at(-1), () => compileStatements.apply(this, given));
};

/** The locals that the user's code declares. Nothing else tells them from those of an inlined library function. */
const declared = new WeakMap<Local, DeclaredLocal["lines"]>();
const { addScopedLocal } = Flow.prototype;
Flow.prototype.addScopedLocal = function (this: Flow, name: string, type: Type): Local {
  const local = addScopedLocal.call(this, name, type);
  if (this.sourceFunction.isDeclaredInLibrary) return local;
  const [statement, around] = [open.at(-1), open.at(-2)];
  const isScoped = statement instanceof VariableStatement && around;
  declared.set(local, isScoped ? linesBetween(statement.range, around.range) : undefined);
  return local;
};

function linesBetween({ source, start }: Range, { end }: Range): [number, number] {
  return [source.lineAt(start), source.lineAt(end)];
}

export function describeLocals({ localsByIndex, signature, flow }: CompiledFunction): DeclaredLocal[] {
  const parameters = signature.parameterTypes.length + Number(signature.thisType !== null);
  return localsByIndex.flatMap((local) => {
    const { index, name, type } = local;
    const isOwn = index < parameters || declared.has(local) || flow.scopedLocals?.get(name) === local;
    const described = isOwn ? describeType(type, 0) : undefined;
    return described ? { index, name, type: described, lines: declared.get(local) } : [];
  });
}

/** Binaryen sorts a function's locals by type as it writes them, so each is given a name that finds it again. */
export const labelOf = ({ name, index }: DeclaredLocal): string => `${name}|${index}`;

/** The same locals, numbered as the finished module numbers them. */
export function renumberLocals(
  locals: ReadonlyMap<string, readonly DeclaredLocal[]>,
  bytes: Uint8Array,
): Map<string, DeclaredLocal[]> {
  const renumbered = new Map<string, DeclaredLocal[]>();
  for (const { name, localNames } of tryDecode(bytes)?.functions ?? []) {
    const indices = new Map(Array.from(localNames, ([index, label]) => [label, index]));
    const found = locals.get(name)?.flatMap((local) => {
      const index = indices.get(labelOf(local));
      return index === undefined ? [] : { ...local, index };
    });
    if (found) renumbered.set(name, found);
  }
  return renumbered;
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
