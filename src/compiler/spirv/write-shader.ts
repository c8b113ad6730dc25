// spirv/ writes structured IR as a SPIR-V 1.3 module, with its descriptor layout and source map. All lowering is
// done by then, so an IR instruction becomes one SPIR-V instruction or a few. format/ holds SPIR-V's numbers, and
// reader/ parses modules that other tools wrote.

import type { CompiledKernel, KernelLayout } from "../base/compiled-kernel.ts";
import { laneType, type Value } from "../ir/value.ts";
import { needsUnfusing } from "../passes/keep-unfused.ts";
import type { Request } from "../kernel/request.ts";
import type { StructuredFunction } from "../structure/structure.ts";
import { ArrayUsage } from "./array-usage.ts";
import { ArrayWriter } from "./arrays.ts";
import { findDeviceWarnings } from "./device-warnings.ts";
import { ExecutionMode, ExecutionModel, Op, type CapabilityName } from "./format/numbers.ts";
import { FunctionWriter } from "./function-writer.ts";
import { PushConstants, assignBindings } from "./host-interface.ts";
import { InputWriter } from "./inputs.ts";
import { ModuleWriter, put, stringWords } from "./module-writer.ts";

/** What a device must have enabled for a capability, in Vulkan's words. */
const FEATURES: Partial<Record<CapabilityName, string>> = {
  Int64: "shaderInt64",
  Float64: "shaderFloat64",
  Int64Atomics: "shaderBufferInt64Atomics",
  StorageBuffer8BitAccess: "storageBuffer8BitAccess",
  StorageBuffer16BitAccess: "storageBuffer16BitAccess",
};

export type Shader = Pick<CompiledKernel, "spirv" | "sourceMap" | "notes"> & {
  readonly layout: Omit<KernelLayout, "trapSites" | "printSites">;
};

export function writeShader(code: StructuredFunction, request: Request): Shader {
  const { workgroup, threads } = request;
  const writer = new ModuleWriter();
  const usage = new ArrayUsage(code, request.target);
  const bindings = assignBindings(usage, request);
  const pushConstants = new PushConstants(code, request);
  const isUnfused = needsUnfusing(request);
  const isPrecise = ({ type }: Value): boolean =>
    request.floats !== "fast" && !(isUnfused && laneType(type) === "f32");
  const body = new FunctionWriter(writer, code, isPrecise);

  const [main, voidType] = [writer.newId(), writer.type("void")];
  writer.name(main, "main");
  put(writer.prologue, Op.Function, [voidType, main, 0, writer.declareType(Op.TypeFunction, [voidType])]);
  put(writer.prologue, Op.Label, [body.labelOf(code.blocks[0]!)]);
  const inputs = new InputWriter(writer, pushConstants);
  body.write(new ArrayWriter(writer, usage, bindings, threads !== undefined, request.target), inputs);
  put(writer.entry, Op.EntryPoint, [
    ExecutionModel.GLCompute,
    main,
    ...stringWords("main"),
    ...inputs.builtins.values(),
  ]);
  put(writer.entry, Op.ExecutionMode, [main, ExecutionMode.LocalSize, ...workgroup]);
  writeFloatModes(writer, main, request);

  const spirv = writer.assemble();
  const bodyStart = spirv.length - writer.body.length;
  return {
    spirv,
    sourceMap: Uint32Array.from(body.sourceMap, (word, index) => (index % 3 === 0 ? word + bodyStart : word)),
    notes: findDeviceWarnings(code, usage, request),
    layout: {
      workgroup,
      ...(threads && { threads }),
      bindings: [...bindings.values()],
      pushConstants: pushConstants.list,
      pushConstantBytes: pushConstants.bytes,
      workgroupMemoryBytes: [...usage.arrays.keys()].reduce(
        (sum, array) => sum + (array.kind === "shared" ? 4 * array.words : 0),
        0,
      ),
      features: [...writer.capabilities].flatMap((name) => FEATURES[name] ?? []),
    },
  };
}

/** Asks for what the float mode needs, where the device offers it. */
function writeFloatModes(writer: ModuleWriter, main: number, { floats, target }: Request): void {
  for (const [type, bits, controls] of [
    ["f32", 32, target.float32Controls],
    ["f64", 64, target.float64Controls],
  ] as const) {
    const wanted = {
      SignedZeroInfNanPreserve: floats !== "fast" && controls.keepsSignedZeroInfNan,
      DenormPreserve: floats === "exact" && controls.keepsSubnormals,
      RoundingModeRTE: floats === "exact" && controls.roundsToEven,
    };
    for (const mode of Object.keys(wanted) as (keyof typeof wanted)[]) {
      if (!wanted[mode] || !writer.hasType(type)) continue;
      writer.capabilities.add(mode);
      put(writer.entry, Op.ExecutionMode, [main, ExecutionMode[mode], bits]);
    }
  }
}
