import type { Type } from "../ir/operations.ts";
import { isVector, laneType } from "../ir/value.ts";
import {
  AddressingModel,
  Capability,
  MAGIC,
  MemoryModel,
  Op,
  type CapabilityName,
} from "./format/numbers.ts";

const VERSION_1_3 = 0x00010300;
const LONGEST_NAME = 200;

const EXTENSIONS: Partial<Record<CapabilityName, string>> = {
  StorageBuffer8BitAccess: "SPV_KHR_8bit_storage",
  DenormPreserve: "SPV_KHR_float_controls",
  SignedZeroInfNanPreserve: "SPV_KHR_float_controls",
  RoundingModeRTE: "SPV_KHR_float_controls",
};

export function put(section: number[], opcode: number, operands: readonly number[]): void {
  section.push(((operands.length + 1) << 16) | opcode);
  for (const operand of operands) section.push(operand);
}

/** The first words of a module whose ids are all below `bound`. */
export function moduleHeader(bound: number): number[] {
  return [MAGIC, VERSION_1_3, 0, bound, 0];
}

export function stringWords(text: string): number[] {
  const bytes = new TextEncoder().encode(text.replaceAll("\0", ""));
  const padded = new Uint8Array((bytes.length + 4) & ~3);
  padded.set(bytes);
  return [...new Uint32Array(padded.buffer)];
}

/** The sections of a module, and the types and constants that must be declared only once. */
export class ModuleWriter {
  readonly capabilities: Set<CapabilityName> = new Set(["Shader"]);
  /** The entry point and its execution modes. */
  readonly entry: number[] = [];
  /** The start of the function, up to its variables. */
  readonly prologue: number[] = [];
  readonly body: number[] = [];
  private nextId: number = 1;
  readonly glsl: number = this.newId();
  private readonly names: number[] = [];
  private readonly decorations: number[] = [];
  private readonly declarations: number[] = [];
  private readonly declared: Map<string, number> = new Map();
  private readonly types: Map<Type, number> = new Map();

  newId(): number {
    return this.nextId++;
  }

  hasType(type: Type): boolean {
    return this.types.has(type);
  }

  type(type: Type): number {
    let id = this.types.get(type);
    if (id === undefined) this.types.set(type, (id = this.declareValueType(type)));
    return id;
  }

  signedType(type: Type): number {
    if (isVector(type)) return this.declareType(Op.TypeVector, [this.signedType("i32"), 4]);
    return this.declareType(Op.TypeInt, [type === "i64" ? 64 : 32, 1]);
  }

  /** `decorate` runs when the type is new. */
  declareType(opcode: number, operands: readonly number[], decorate?: (id: number) => void): number {
    return this.once(`${opcode} ${operands.join()} ${decorate ? "decorated" : ""}`, (id) => {
      put(this.declarations, opcode, [id, ...operands]);
      decorate?.(id);
    });
  }

  pointerTo(storageClass: number, type: number): number {
    return this.declareType(Op.TypePointer, [storageClass, type]);
  }

  declareConstant(opcode: number, type: number, operands: readonly number[] = []): number {
    return this.once(`${opcode} ${type} ${operands.join()}`, (id) =>
      put(this.declarations, opcode, [type, id, ...operands]),
    );
  }

  u32(value: number): number {
    return this.declareConstant(Op.Constant, this.type("i32"), [value]);
  }

  globalVariable(storageClass: number, type: number, name: string): number {
    const [pointer, id] = [this.pointerTo(storageClass, type), this.newId()];
    put(this.declarations, Op.Variable, [pointer, id, storageClass]);
    this.name(id, name);
    return id;
  }

  name(id: number, name: string): void {
    put(this.names, Op.Name, [id, ...stringWords(name.slice(0, LONGEST_NAME))]);
  }

  decorate(id: number, ...decoration: number[]): void {
    put(this.decorations, Op.Decorate, [id, ...decoration]);
  }

  decorateMember(struct: number, member: number, ...decoration: number[]): void {
    put(this.decorations, Op.MemberDecorate, [struct, member, ...decoration]);
  }

  /** Adds an instruction with a result to the body. */
  instruction(opcode: number, type: number, operands: readonly number[], id: number = this.newId()): number {
    const { body } = this;
    body.push(((operands.length + 3) << 16) | opcode, type, id);
    for (const operand of operands) body.push(operand);
    return id;
  }

  /** The body is the module's last words. */
  assemble(): Uint32Array {
    const header = moduleHeader(this.nextId);
    for (const name of this.capabilities) put(header, Op.Capability, [Capability[name]]);
    for (const extension of new Set([...this.capabilities].flatMap((name) => EXTENSIONS[name] ?? [])))
      put(header, Op.Extension, stringWords(extension));
    put(header, Op.ExtInstImport, [this.glsl, ...stringWords("GLSL.std.450")]);
    put(header, Op.MemoryModel, [AddressingModel.Logical, MemoryModel.GLSL450]);

    const sections = [
      header,
      this.entry,
      this.names,
      this.decorations,
      this.declarations,
      this.prologue,
      this.body,
    ];
    const words = new Uint32Array(sections.reduce((sum, { length }) => sum + length, 0));
    let next = 0;
    for (const section of sections) {
      words.set(section, next);
      next += section.length;
    }
    return words;
  }

  private once(key: string, declare: (id: number) => void): number {
    let id = this.declared.get(key);
    if (id === undefined) {
      this.declared.set(key, (id = this.newId()));
      declare(id);
    }
    return id;
  }

  private declareValueType(type: Type): number {
    if (isVector(type)) return this.declareType(Op.TypeVector, [this.type(laneType(type)), 4]);
    if (type === "void" || type === "bool")
      return this.declareType(type === "void" ? Op.TypeVoid : Op.TypeBool, []);
    if (type === "i64" || type === "f64") this.capabilities.add(type === "i64" ? "Int64" : "Float64");
    const bits = Number(type.slice(1));
    return type.startsWith("i")
      ? this.declareType(Op.TypeInt, [bits, 0])
      : this.declareType(Op.TypeFloat, [bits]);
  }
}
