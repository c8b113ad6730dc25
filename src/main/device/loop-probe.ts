import {
  AddressingModel,
  Capability,
  Decoration,
  ExecutionMode,
  ExecutionModel,
  LoopControl,
  MemoryModel,
  StorageClass,
} from "../../compiler/spirv/format/numbers.ts";
import { moduleHeader, stringWords } from "../../compiler/spirv/module-writer.ts";
import type { Context } from "../../native/context.ts";
import { SpirvAssembler, type AssemblyLine } from "./assembler.ts";

/** Four times lavapipe's limit, and still only a few milliseconds for one thread of a slow GPU. */
const TURNS = 2 ** 18;

// limit = word; turn = 0; do word = ++turn; while (turn < limit);
const SHADER_CODE: readonly AssemblyLine[] = [
  ["Capability", Capability.Shader],
  ["MemoryModel", AddressingModel.Logical, MemoryModel.GLSL450],
  ["EntryPoint", ExecutionModel.GLCompute, "main", ...stringWords("main")],
  ["ExecutionMode", "main", ExecutionMode.LocalSize, 1, 1, 1],
  ["Decorate", "Block", Decoration.Block],
  ["MemberDecorate", "Block", 0, Decoration.Offset, 0],
  ["Decorate", "block", Decoration.DescriptorSet, 0],
  ["Decorate", "block", Decoration.Binding, 0],
  ["TypeVoid", "void"],
  ["TypeBool", "bool"],
  ["TypeInt", "uint", 32, 0],
  ["TypeFunction", "Main", "void"],
  ["TypeStruct", "Block", "uint"],
  ["TypePointer", "BlockPointer", StorageClass.StorageBuffer, "Block"],
  ["TypePointer", "WordPointer", StorageClass.StorageBuffer, "uint"],
  ["Constant", "uint", "zero", 0],
  ["Constant", "uint", "one", 1],
  ["Variable", "BlockPointer", "block", StorageClass.StorageBuffer],
  ["Function", "void", "main", 0, "Main"],
  ["Label", "entry"],
  ["AccessChain", "WordPointer", "word", "block", "zero"],
  ["Load", "uint", "limit", "word"],
  ["Branch", "loop"],
  ["Label", "loop"],
  ["Phi", "uint", "turn", "zero", "entry", "next", "loop"],
  ["IAdd", "uint", "next", "turn", "one"],
  ["Store", "word", "next"],
  ["ULessThan", "bool", "again", "next", "limit"],
  ["LoopMerge", "exit", "loop", LoopControl.DontUnroll],
  ["BranchConditional", "again", "loop", "exit"],
  ["Label", "exit"],
  ["Return"],
  ["FunctionEnd"],
];

export function assembleLoopProbe(): Uint32Array {
  const assembler = new SpirvAssembler();
  const words = assembler.assemble(SHADER_CODE);
  return Uint32Array.from([...moduleHeader(assembler.bound), ...words]);
}

/** Runs one long loop, and returns how many turns it got if the driver ended it early. */
export function probeLoopLimit(context: Context): number | undefined {
  const word = Uint32Array.of(TURNS);
  const bytes = new Uint8Array(word.buffer);
  const slots = [{ set: 0, binding: 0, type: "storage" }] as const;
  const buffer = context.createBuffer({ name: "loop probe", byteLength: bytes.length, internal: true });
  try {
    context.transfers.write(buffer, 0, bytes);
    const pipeline = context.createPipeline({
      spirv: assembleLoopProbe(),
      entry: "main",
      workgroup: [1, 1, 1],
      slots,
      pushConstantBytes: 0,
    });
    try {
      context.executor.run([
        {
          kind: "dispatch",
          pipeline,
          bindings: [buffer.whole],
          pushConstants: new Uint8Array(),
          groups: [1, 1, 1],
        },
      ]);
    } finally {
      pipeline.destroy();
    }
    context.transfers.read(buffer, 0, bytes);
  } finally {
    context.destroyBuffer(buffer);
  }
  return word[0] === TURNS ? undefined : word[0];
}
