// This folder holds SPIR-V's opcodes and enumerations, generated from Khronos's grammar, so that the writer and the
// reader share one table. This file picks the names that Scoria writes into shaders.
import { numbersOf } from "./grammar.ts";

/** The first word of every module. */
export const MAGIC = 0x07230203;

// prettier-ignore
export const Op = numbersOf("Op", [
  "Undef", "Name", "String", "Extension", "ExtInstImport", "ExtInst", "MemoryModel", "EntryPoint", "ExecutionMode",
  "Capability", "TypeVoid", "TypeBool", "TypeInt", "TypeFloat", "TypeVector", "TypeArray", "TypeRuntimeArray",
  "TypeStruct", "TypePointer", "TypeFunction", "ConstantTrue", "ConstantFalse", "Constant",
  "ConstantComposite", "ConstantNull", "Function", "FunctionEnd",
  "FunctionCall", "Variable", "Load", "Store", "AccessChain",
  "ArrayLength", "Decorate", "MemberDecorate", "CompositeConstruct", "CompositeExtract", "ConvertFToU",
  "ConvertFToS", "ConvertSToF", "ConvertUToF", "UConvert", "SConvert", "FConvert", "Bitcast", "SNegate", "FNegate",
  "IAdd", "FAdd", "ISub", "FSub", "IMul", "FMul", "UDiv", "SDiv", "FDiv", "UMod", "UMulExtended",
  "LogicalEqual", "LogicalNotEqual", "LogicalOr", "LogicalAnd", "LogicalNot", "Select", "IEqual", "INotEqual",
  "ULessThan", "SLessThan", "ULessThanEqual", "SLessThanEqual", "FOrdEqual", "FUnordNotEqual", "FOrdLessThan",
  "FOrdLessThanEqual", "ShiftRightLogical", "ShiftRightArithmetic", "ShiftLeftLogical", "BitwiseOr",
  "BitwiseXor", "BitwiseAnd", "Not", "BitCount", "ControlBarrier", "MemoryBarrier", "AtomicLoad",
  "AtomicStore", "AtomicExchange", "AtomicCompareExchange", "AtomicIAdd", "AtomicISub", "AtomicUMax",
  "AtomicAnd", "AtomicOr", "AtomicXor", "Phi", "LoopMerge", "SelectionMerge", "Label", "Branch",
  "BranchConditional", "Switch", "Return", "Unreachable", "GroupNonUniformElect", "GroupNonUniformAll",
  "GroupNonUniformAny", "GroupNonUniformBroadcastFirst", "GroupNonUniformBallot", "GroupNonUniformShuffle",
  "GroupNonUniformShuffleXor", "GroupNonUniformIAdd", "GroupNonUniformFAdd", "GroupNonUniformIMul",
  "GroupNonUniformFMul", "GroupNonUniformSMin", "GroupNonUniformUMin", "GroupNonUniformFMin",
  "GroupNonUniformSMax", "GroupNonUniformUMax", "GroupNonUniformFMax", "GroupNonUniformBitwiseAnd",
  "GroupNonUniformBitwiseOr", "GroupNonUniformBitwiseXor",
]);

// prettier-ignore
export const Capability = numbersOf("Capability", [
  "Shader", "Float64", "Int64", "Int64Atomics", "GroupNonUniform", "GroupNonUniformVote",
  "GroupNonUniformArithmetic", "GroupNonUniformBallot", "GroupNonUniformShuffle", "StorageBuffer16BitAccess",
  "StorageBuffer8BitAccess", "DenormPreserve", "SignedZeroInfNanPreserve", "RoundingModeRTE",
]);
export type CapabilityName = keyof typeof Capability;

// prettier-ignore
export const Decoration = numbersOf("Decoration", [
  "Block", "BufferBlock",
  "ArrayStride", "BuiltIn", "Restrict", "Aliased", "Coherent", "NonWritable", "NonReadable",
  "Binding", "DescriptorSet", "Offset", "NoContraction",
]);

// prettier-ignore
export const BuiltIn = numbersOf("BuiltIn", [
  "NumWorkgroups", "WorkgroupId", "LocalInvocationId", "GlobalInvocationId", "LocalInvocationIndex",
  "SubgroupSize", "SubgroupLocalInvocationId",
]);

// prettier-ignore
export const Glsl = numbersOf("GLSL.std.450", [
  "RoundEven", "Trunc", "FAbs", "Floor", "Ceil", "Sqrt", "FMin", "UMin", "SMin", "FMax", "UMax", "SMax",
  "FindILsb", "FindUMsb", "Sin", "Cos", "Tan", "Asin", "Acos", "Atan", "Sinh", "Cosh", "Tanh", "Atan2", "Pow",
  "Exp", "Log", "Exp2", "Log2", "InverseSqrt", "Fma",
]);

export const ExecutionMode = numbersOf("ExecutionMode", [
  "LocalSize",
  "DenormPreserve",
  "SignedZeroInfNanPreserve",
  "RoundingModeRTE",
]);
export const StorageClass = numbersOf("StorageClass", [
  "Input",
  "Uniform",
  "Workgroup",
  "Function",
  "PushConstant",
  "StorageBuffer",
]);
export const Scope = numbersOf("Scope", ["Device", "Workgroup", "Subgroup", "QueueFamily"]);
export const Semantics = numbersOf("MemorySemantics", [
  "Acquire",
  "Release",
  "AcquireRelease",
  "UniformMemory",
  "WorkgroupMemory",
]);
export const AddressingModel = numbersOf("AddressingModel", ["Logical"]);
export const MemoryModel = numbersOf("MemoryModel", ["GLSL450"]);
export const ExecutionModel = numbersOf("ExecutionModel", ["GLCompute"]);
export const LoopControl = numbersOf("LoopControl", ["DontUnroll"]);

const Scan = numbersOf("GroupOperation", ["Reduce", "InclusiveScan", "ExclusiveScan"]);
export const GroupOperation = {
  reduce: Scan.Reduce,
  scan: Scan.InclusiveScan,
  exclusive_scan: Scan.ExclusiveScan,
};
