// The SPIR-V specification's numbers, for what the compiler emits.

// prettier-ignore
export const Op = {
  Undef: 1, Name: 5, Extension: 10, ExtInstImport: 11, ExtInst: 12, MemoryModel: 14, EntryPoint: 15,
  ExecutionMode: 16, Capability: 17, TypeVoid: 19, TypeBool: 20, TypeInt: 21, TypeFloat: 22, TypeVector: 23,
  TypeArray: 28, TypeRuntimeArray: 29, TypeStruct: 30, TypePointer: 32, TypeFunction: 33, ConstantTrue: 41,
  ConstantFalse: 42, Constant: 43, ConstantComposite: 44, ConstantNull: 46, Function: 54, FunctionEnd: 56,
  Variable: 59, Load: 61, Store: 62, AccessChain: 65, ArrayLength: 68, Decorate: 71, MemberDecorate: 72,
  CompositeConstruct: 80, CompositeExtract: 81, ConvertFToU: 109, ConvertFToS: 110, ConvertSToF: 111,
  ConvertUToF: 112, UConvert: 113, FConvert: 115, Bitcast: 124, SNegate: 126, FNegate: 127, IAdd: 128, FAdd: 129,
  ISub: 130, FSub: 131, IMul: 132, FMul: 133, UDiv: 134, SDiv: 135, FDiv: 136, UMod: 137, UMulExtended: 151,
  LogicalEqual: 164, LogicalNotEqual: 165, LogicalOr: 166, LogicalAnd: 167, LogicalNot: 168, Select: 169,
  IEqual: 170, INotEqual: 171, ULessThan: 176, SLessThan: 177, ULessThanEqual: 178, SLessThanEqual: 179,
  FOrdEqual: 180, FUnordNotEqual: 183, FOrdLessThan: 184, FOrdLessThanEqual: 188, ShiftRightLogical: 194,
  ShiftRightArithmetic: 195, ShiftLeftLogical: 196, BitwiseOr: 197, BitwiseXor: 198, BitwiseAnd: 199, Not: 200,
  BitCount: 205, ControlBarrier: 224, MemoryBarrier: 225, AtomicLoad: 227, AtomicStore: 228, AtomicExchange: 229,
  AtomicCompareExchange: 230, AtomicIAdd: 234, AtomicISub: 235, AtomicUMax: 239, AtomicAnd: 240, AtomicOr: 241,
  AtomicXor: 242, Phi: 245, LoopMerge: 246, SelectionMerge: 247, Label: 248, Branch: 249, BranchConditional: 250,
  Switch: 251, Return: 253, Unreachable: 255, GroupNonUniformElect: 333, GroupNonUniformAll: 334,
  GroupNonUniformAny: 335, GroupNonUniformBroadcastFirst: 338, GroupNonUniformBallot: 339,
  GroupNonUniformShuffle: 345, GroupNonUniformShuffleXor: 346, GroupNonUniformIAdd: 349, GroupNonUniformFAdd: 350,
  GroupNonUniformIMul: 351, GroupNonUniformFMul: 352, GroupNonUniformSMin: 353, GroupNonUniformUMin: 354,
  GroupNonUniformFMin: 355, GroupNonUniformSMax: 356, GroupNonUniformUMax: 357, GroupNonUniformFMax: 358,
  GroupNonUniformBitwiseAnd: 359, GroupNonUniformBitwiseOr: 360, GroupNonUniformBitwiseXor: 361,
} as const;

// prettier-ignore
export const Capability = {
  Shader: 1, Float64: 10, Int64: 11, Int64Atomics: 12, GroupNonUniform: 61, GroupNonUniformVote: 62,
  GroupNonUniformArithmetic: 63, GroupNonUniformBallot: 64, GroupNonUniformShuffle: 65,
  StorageBuffer16BitAccess: 4433, StorageBuffer8BitAccess: 4448, DenormPreserve: 4464,
  SignedZeroInfNanPreserve: 4466, RoundingModeRTE: 4467,
} as const;
export type CapabilityName = keyof typeof Capability;

// prettier-ignore
export const Decoration = {
  Block: 2, ArrayStride: 6, BuiltIn: 11, Restrict: 19, Aliased: 20, Coherent: 23, NonWritable: 24, NonReadable: 25,
  Binding: 33, DescriptorSet: 34, Offset: 35, NoContraction: 42,
} as const;

// prettier-ignore
export const BuiltIn = {
  NumWorkgroups: 24, WorkgroupId: 26, LocalInvocationId: 27, GlobalInvocationId: 28, LocalInvocationIndex: 29,
  SubgroupSize: 36, SubgroupLocalInvocationId: 41,
} as const;

// prettier-ignore
export const Glsl = {
  RoundEven: 2, Trunc: 3, FAbs: 4, Floor: 8, Ceil: 9, Sqrt: 31, FMin: 37, UMin: 38, SMin: 39, FMax: 40, UMax: 41,
  SMax: 42, FindILsb: 73, FindUMsb: 75,
} as const;

export const ExecutionMode = {
  LocalSize: 17,
  DenormPreserve: 4459,
  SignedZeroInfNanPreserve: 4461,
  RoundingModeRTE: 4462,
} as const;
export const StorageClass = {
  Input: 1,
  Workgroup: 4,
  Function: 7,
  PushConstant: 9,
  StorageBuffer: 12,
} as const;
export const Scope = { Device: 1, Workgroup: 2, Subgroup: 3 } as const;
export const Semantics = {
  Acquire: 0x2,
  Release: 0x4,
  AcquireRelease: 0x8,
  Buffers: 0x40,
  Workgroup: 0x100,
} as const;
export const GroupOperation = { reduce: 0, scan: 1, exclusive_scan: 2 } as const;
