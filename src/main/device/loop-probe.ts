import type { Context } from "../../native/context.ts";

/** Four times lavapipe's limit, and still only a few milliseconds for one thread of a slow GPU. */
const TURNS = 2 ** 18;

const OPCODES = {
  MemoryModel: 14,
  EntryPoint: 15,
  ExecutionMode: 16,
  Capability: 17,
  TypeVoid: 19,
  TypeBool: 20,
  TypeInt: 21,
  TypeStruct: 30,
  TypePointer: 32,
  TypeFunction: 33,
  Constant: 43,
  Function: 54,
  FunctionEnd: 56,
  Variable: 59,
  Load: 61,
  Store: 62,
  AccessChain: 65,
  Decorate: 71,
  MemberDecorate: 72,
  IAdd: 128,
  ULessThan: 176,
  Phi: 245,
  LoopMerge: 246,
  Label: 248,
  Branch: 249,
  BranchConditional: 250,
  Return: 253,
} as const;

/** A word, or the name of an id. */
type Operand = number | string;

const [SHADER, LOGICAL, GLSL450, GL_COMPUTE, LOCAL_SIZE, STORAGE_BUFFER, DONT_UNROLL] = [
  1, 0, 1, 5, 17, 12, 2,
];
const [BLOCK, BINDING, DESCRIPTOR_SET, OFFSET] = [2, 33, 34, 35];
/** "main", and the zero that ends it. */
const MAIN = [0x6e69616d, 0];

// limit = word; turn = 0; do word = ++turn; while (turn < limit);
const SHADER_CODE: readonly (readonly [keyof typeof OPCODES, ...Operand[]])[] = [
  ["Capability", SHADER],
  ["MemoryModel", LOGICAL, GLSL450],
  ["EntryPoint", GL_COMPUTE, "main", ...MAIN],
  ["ExecutionMode", "main", LOCAL_SIZE, 1, 1, 1],
  ["Decorate", "Block", BLOCK],
  ["MemberDecorate", "Block", 0, OFFSET, 0],
  ["Decorate", "block", DESCRIPTOR_SET, 0],
  ["Decorate", "block", BINDING, 0],
  ["TypeVoid", "void"],
  ["TypeBool", "bool"],
  ["TypeInt", "uint", 32, 0],
  ["TypeFunction", "Main", "void"],
  ["TypeStruct", "Block", "uint"],
  ["TypePointer", "BlockPointer", STORAGE_BUFFER, "Block"],
  ["TypePointer", "WordPointer", STORAGE_BUFFER, "uint"],
  ["Constant", "uint", "zero", 0],
  ["Constant", "uint", "one", 1],
  ["Variable", "BlockPointer", "block", STORAGE_BUFFER],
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
  ["LoopMerge", "exit", "loop", DONT_UNROLL],
  ["BranchConditional", "again", "loop", "exit"],
  ["Label", "exit"],
  ["Return"],
  ["FunctionEnd"],
];

export function assembleLoopProbe(): Uint32Array {
  const ids = [
    ...new Set(
      SHADER_CODE.flatMap(([, ...operands]) => operands.filter((operand) => typeof operand === "string")),
    ),
  ];
  const words = SHADER_CODE.flatMap(([name, ...operands]) => [
    ((operands.length + 1) << 16) | OPCODES[name],
    ...operands.map((operand) => (typeof operand === "string" ? ids.indexOf(operand) + 1 : operand)),
  ]);
  return Uint32Array.of(0x07230203, 0x00010300, 0, ids.length + 1, 0, ...words);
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
