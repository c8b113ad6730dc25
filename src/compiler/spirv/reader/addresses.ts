// A shader can reach a buffer by its device address, with no descriptor. Following each address from where it
// enters to where it is used tells which buffers a step reads and writes.
import { enumerant } from "../format/grammar.ts";
import { describeBlock, type Block } from "./blocks.ts";
import type { Constant } from "./constants.ts";
import { ACCESS_CHAIN, Flow } from "./flow.ts";
import { readOperands } from "./operands.ts";
import type { SpirvInstruction } from "./parse.ts";
import { scalarsOf, type SpirvType, type Scalar } from "./types.ts";
import { noteAccess, type Access } from "./usage.ts";

export interface PushConstant extends Scalar {
  /** If the shader follows it as an address: what it does there, and what it expects to find. */
  readonly target?: Readonly<Access> & Block;
}

export interface AddressUses {
  /** Every number of the block in order. A `uvec2` that is used as an address counts as one. */
  readonly pushConstants: readonly PushConstant[];
  /** What is done through addresses that come from a buffer, or that could not be traced. */
  readonly foundAddresses?: Readonly<Access>;
  /** The shader may leave an address in a buffer. */
  readonly storesAddresses: boolean;
}

interface Module {
  readonly code: ReadonlyMap<number, readonly SpirvInstruction[]>;
  readonly definitions: ReadonlyMap<number, SpirvInstruction>;
  readonly constants: ReadonlyMap<number, Constant>;
  readonly types: ReadonlyMap<number, SpirvType>;
}

/** An origin is a byte of the push constants, or this. */
const FOUND = -1;
const LOCAL_CLASSES = ["Function", "Private", "Workgroup"];
const ACCESSES_MEMORY = /^Op(Load|Store|CopyMemory|Atomic\w+|CooperativeMatrix(Load|Store)\w*)$/;

function isAddressSized({ members, scalar, bytes }: SpirvType): boolean {
  return !members && bytes === 8 && /^(u32|[iu]64)$/.test(scalar ?? "");
}

/** The bytes of a type at which an address could begin: pointers, 64-bit integers and `uvec2`s. */
function addressPlaces(whole: SpirvType, start: number): number[] {
  const { members, items } = whole;
  if (members) return members.flatMap(({ type, offset }) => addressPlaces(type, start + offset));
  if (isAddressSized(whole)) return [start];
  if (!items) return [];
  return Array.from({ length: items.count }, (_, index) =>
    addressPlaces(items.type, start + index * items.stride),
  ).flat();
}

function mayHoldAddress(whole: SpirvType): boolean {
  const { members, items } = whole;
  if (members) return members.some(({ type }) => mayHoldAddress(type));
  return isAddressSized(whole) || (!!items && mayHoldAddress(items.type));
}

class AddressTrace {
  readonly uses = new Map<number, Access & { block?: SpirvType }>();
  storesAddresses = false;
  private readonly flow: Flow<number>;
  /** The part of the push constants that each pointer into them covers. A computed index does not narrow it. */
  private readonly parts = new Map<number, { offset: number; type: SpirvType; isExact: boolean }>();

  constructor(
    private readonly module: Module,
    private readonly pushBlock: SpirvType,
  ) {
    this.flow = new Flow(module.code);
    const instructions = [...module.code.values()].flat();
    this.settle();
    // An address that is taken apart leaves no trace, so one that is made from parts could be any.
    for (const { name, result, operands } of instructions) {
      if (!/^Op(ConvertUToPtr|ConvertPtrToU|Bitcast)$/.test(name)) continue;
      const [from, to] = [operands[0], result].map((id) => this.classOf(id) === "PhysicalStorageBuffer");
      this.storesAddresses ||= from! && !to;
      if (to && this.flow.of(result).size === 0) this.flow.add(result, [FOUND]);
    }
    this.settle();
    for (const instruction of instructions) this.noteUse(instruction);
  }

  private settle(): void {
    this.flow.settle(
      (instruction) => this.visit(instruction),
      (argument) => LOCAL_CLASSES.includes(this.classOf(argument)),
    );
  }

  /** The storage class that a value points into, or nothing if it is not a pointer. */
  private classOf(id: number | undefined): string {
    const { definitions } = this.module;
    const type = definitions.get(definitions.get(id ?? 0)?.type ?? 0);
    return type?.name === "OpTypePointer" ? enumerant("StorageClass", type.operands[0]).name : "";
  }

  private partOf(pointer: number): { offset: number; type: SpirvType; isExact: boolean } {
    const isVariable = this.module.definitions.get(pointer)?.name === "OpVariable";
    return this.parts.get(pointer) ?? { offset: 0, type: this.pushBlock, isExact: isVariable };
  }

  private narrow({ result, operands }: SpirvInstruction): void {
    let { offset, type, isExact } = this.partOf(operands[0] ?? 0);
    for (const id of operands.subarray(1)) {
      const index = Number(this.module.constants.get(id)?.bits);
      const { members, items } = type;
      const part =
        members?.[index] ?? (items && index >= 0 ? { ...items, offset: index * items.stride } : undefined);
      isExact &&= part !== undefined;
      if (isExact) [offset, type] = [offset + part!.offset, part!.type];
    }
    this.parts.set(result, { offset, type, isExact });
  }

  private visit(instruction: SpirvInstruction): void {
    const { flow, module } = this;
    const { name, type, result, operands } = instruction;
    const [first = 0, second] = operands;
    const storage = this.classOf(first);
    const isLocal = LOCAL_CLASSES.includes(storage);
    if (ACCESS_CHAIN.test(name)) {
      if (storage === "PushConstant") this.narrow(instruction);
      flow.add(result, flow.of(first));
      // What is stored in a part of a local variable is in the whole of it.
      if (isLocal) flow.add(first, flow.of(result));
    } else if (name === "OpStore" || name === "OpCopyMemory") {
      if (isLocal) flow.add(first, flow.of(second));
      else this.storesAddresses ||= flow.of(second).size > 0;
    } else if (mayHoldAddress(module.types.get(type) ?? { bytes: 0 })) {
      if (!ACCESSES_MEMORY.test(name) || isLocal) {
        for (const operand of readOperands(instruction, module.definitions))
          if ("id" in operand) flow.add(result, flow.of(operand.id));
      } else if (storage === "PushConstant") {
        const part = this.partOf(first);
        flow.add(result, addressPlaces(part.type, part.offset));
      } else if (storage !== "Input") flow.add(result, [FOUND]);
    }
  }

  private noteUse({ name, operands }: SpirvInstruction): void {
    const { definitions, types } = this.module;
    const isAccess = ACCESSES_MEMORY.test(name) || name === "OpExtInst";
    if (!isAccess && !ACCESS_CHAIN.test(name)) return;
    const pointers =
      name === "OpExtInst" ? operands.subarray(2) : operands.subarray(0, name === "OpCopyMemory" ? 2 : 1);
    for (const pointer of pointers) {
      if (this.classOf(pointer) !== "PhysicalStorageBuffer") continue;
      for (const origin of this.flow.of(pointer)) {
        const use = this.uses.get(origin) ?? { reads: false, writes: false };
        use.block ??= types.get(definitions.get(definitions.get(pointer)!.type)!.operands[1] ?? 0);
        if (isAccess) noteAccess(use, name);
        this.uses.set(origin, use);
      }
    }
  }
}

/** `isAddressing` is false for a shader without the capability, which needs no tracing. */
export function traceAddresses(module: Module, pushBlock: SpirvType, isAddressing: boolean): AddressUses {
  const scalars = scalarsOf(pushBlock);
  if (!isAddressing) return { pushConstants: scalars, storesAddresses: false };
  const { uses, storesAddresses } = new AddressTrace(module, pushBlock);
  const pushConstants = scalars.flatMap((scalar): PushConstant | [] => {
    if (scalar.type === "u32" && uses.has(scalar.offset - 4)) return [];
    const use = uses.get(scalar.offset);
    if (!use && scalar.pointee === undefined) return scalar;
    const { reads = false, writes = false, block } = use ?? {};
    const target = {
      reads,
      writes,
      ...describeBlock(module.types.get(scalar.pointee ?? 0) ?? block ?? { bytes: 0 }, module.types),
    };
    return {
      ...scalar,
      target,
      ...(scalar.type === "u32" && { type: "u64", name: scalar.name.replace(/\.x$/, "") }),
    };
  });
  const found = uses.get(FOUND);
  return {
    pushConstants,
    storesAddresses,
    foundAddresses: found && { reads: found.reads, writes: found.writes },
  };
}
