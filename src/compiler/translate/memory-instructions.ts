import type { Access, AccessedElement, AtomicOperation, Origin } from "../ir/subjects.ts";
import type { Value } from "../ir/value.ts";
import { extend, toWords } from "../ir/words.ts";
import type { ValueType, WasmInstruction } from "../wasm/module.ts";
import { opcodeNamed } from "../wasm/opcodes.ts";
import { refuse, type Instance } from "./instance.ts";
import { checkedLoad, loadValue, probe, storeValue, type Location } from "./memory-access.ts";
import type { NumericLowering } from "./numeric-lowering.ts";

/** The lanes of a vector, by their width in bytes. */
const SHAPES: Readonly<Record<number, string>> = { 1: "i8x16", 2: "i16x8", 4: "i32x4", 8: "i64x2" };

export function elementOf(
  type: ValueType,
  width: number,
  signed: boolean = false,
): AccessedElement | undefined {
  if (width < 4) return `${signed ? "i" : "u"}${width === 1 ? 8 : 16}`;
  if (type === "f32" || type === "f64") return type;
  return type === "v128" ? undefined : width === 4 ? "i32" : "i64";
}

/** Builds a load, a store or an atomic instruction. */
export function translateAccess(
  instance: Instance,
  numeric: NumericLowering,
  instruction: WasmInstruction,
  operands: Value[],
  origin: Origin,
): Value | undefined {
  const { builder } = instance;
  const { name } = instruction;
  if (name === "atomic.fence")
    return instance.request.target.forbidsFences ? undefined : void builder.emit("fence", "void", []);
  if (name.startsWith("memory.")) {
    throw refuse(
      `${name} is not supported: an invocation cannot sleep on a GPU`,
      origin,
      'wait for the workgroup with the "barrier" import',
    );
  }
  const { width } = opcodeNamed(name);
  const location: Location = {
    address: operands[0]!,
    offset: instruction.index,

    origin,
  };
  const type = name.slice(0, name.indexOf(".")) as ValueType;
  if (name.includes(".atomic."))
    return translateAtomic(instance, name, location, width, type, operands.slice(1));
  if (type === "v128" && width < 16)
    return translatePartialVector(instance, numeric, instruction, location, width, operands[1]);

  const signed = name.endsWith("_s");
  const element = elementOf(type, width, signed);
  if (operands[1]) return void storeValue(instance, location, operands[1], width, element);
  if (name.endsWith(".load")) return loadValue(instance, location, instance.typeOf(type), width, element);
  return extend(
    builder,
    instance.typeOf(type),
    checkedLoad(instance, location, width, element)[0]!,
    width,
    signed,
  );
}

/** Each of these is a scalar access and a lane instruction. */
function translatePartialVector(
  instance: Instance,
  numeric: NumericLowering,
  instruction: WasmInstruction,
  location: Location,
  width: number,
  vector: Value | undefined,
): Value | undefined {
  const { name } = instruction;
  const apply = (operation: string, ...operands: Value[]): Value =>
    numeric.lower({ ...instruction, name: operation }, operands);
  const shape = SHAPES[width]!;
  if (name.startsWith("v128.store")) {
    return void storeValue(
      instance,
      location,
      apply(`${shape}.extract_lane${width < 4 ? "_u" : ""}`, vector!),
      width,
    );
  }
  const scalar = loadValue(instance, location, width === 8 ? "i64" : "i32", width);
  if (name.endsWith("_splat")) return apply(`${shape}.splat`, scalar);
  if (vector) return apply(`${shape}.replace_lane`, vector, scalar);

  const { builder } = instance;
  const [low, high = builder.i32(0)] = toWords(builder, scalar);
  const padded = builder.vector([low!, high, builder.i32(0), builder.i32(0)]);
  const widening = /load(\d+)x\d_([su])/.exec(name);
  if (!widening) return padded;
  const laneBytes = Number(widening[1]) / 8;
  return apply(`${SHAPES[2 * laneBytes]}.extend_low_${SHAPES[laneBytes]}_${widening[2]}`, padded);
}

function translateAtomic(
  instance: Instance,
  name: string,
  location: Location,
  width: number,
  type: ValueType,
  operands: Value[],
): Value | undefined {
  const { builder } = instance;
  const { origin } = location;
  const atomic = /(load|store|add|sub|and|xor|or|cmpxchg|xchg)\d*(_u)?$/.exec(name)![1] as AtomicOperation;
  const write = atomic !== "load";
  const address = builder.op("add", location.address, location.offset);
  instance.trapIf(
    builder.compare("ne", builder.op("and", address, width - 1), 0),
    "unaligned-atomic",
    origin,
  );
  probe(instance, location, width, write, elementOf(type, width));

  const access: Access = { width, offset: 0, write, atomic, origin };
  const narrowed =
    width === 8
      ? operands
      : operands.map((operand) => builder.op("and", toWords(builder, operand)[0]!, 2 ** (8 * width) - 1));
  const old = builder.emit(
    "atomic",
    width === 8 ? "i64" : "i32",
    [builder.op("and", address, -width), ...narrowed],
    0,
    access,
  );
  if (atomic === "store") return undefined;
  return width === 8 ? old : extend(builder, instance.typeOf(type), old, width, false);
}
