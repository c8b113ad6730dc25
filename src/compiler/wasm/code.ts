import type { ByteReader } from "./byte-reader.ts";
import { readExpression } from "./instructions.ts";
import { MODULE_LIMITS } from "./limits.ts";
import type { FunctionBody, FunctionType, ValueType, WasmFunction } from "./module.ts";
import { readValueType } from "./value-types.ts";

/** Reads the code section, which has a body for each of `declared`. */
export function readBodies(
  section: ByteReader,
  declared: readonly WasmFunction[],
  types: readonly FunctionType[],
): FunctionBody[] {
  let moduleLocals = 0;
  return section.list((index) => {
    const owner = declared[index];
    if (!owner) throw section.malformed("there are more bodies than functions");
    const reader = section.sized();
    const start = reader.offset;
    reader.functionName = owner.name;
    const locals = readLocals(reader, owner.type.params.length);
    moduleLocals += locals.length;
    if (moduleLocals > MODULE_LIMITS.moduleLocals) {
      throw reader.refuse(
        `the module has more than ${MODULE_LIMITS.moduleLocals} locals`,
        start,
        "optimise it",
      );
    }
    const instructions = readExpression(reader, types);
    reader.expectDone("a function");
    return { start, end: reader.end, locals, instructions };
  });
}

function readLocals(reader: ByteReader, parameterCount: number): ValueType[] {
  const locals: ValueType[] = [];
  reader.list(() => {
    const offset = reader.offset;
    const count = reader.unsigned();
    if (parameterCount + locals.length + count > MODULE_LIMITS.functionLocals) {
      const message = `a function has more than ${MODULE_LIMITS.functionLocals} locals`;
      throw reader.refuse(message, offset, "optimise the module, or split the function");
    }
    const type = readValueType(reader);
    for (let added = 0; added < count; added++) locals.push(type);
  });
  return locals;
}
