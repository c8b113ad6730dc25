import { spawnSync } from "node:child_process";
import { PORTABLE_TARGET, type Target } from "../../src/compiler/base/target.ts";
import { traitsOf, type DriverIdentity } from "../../src/native/drivers.ts";
import { withoutNames } from "../../src/native/shader-survey.ts";
import type { Dispatch } from "../../src/protocol/device-api.ts";

export const APPLE_SILICON: DriverIdentity = {
  type: "integrated",
  vendorId: 0x106b,
  driver: { name: "MoltenVK", version: "1.4.0" },
  macOs: 15,
  subgroupSize: "varies",
};

/** The features are those that MoltenVK's MVKDevice.mm gives such a GPU. */
export const METAL_TARGET: Target = {
  ...PORTABLE_TARGET,
  int64: true,
  storage8: true,
  storage16: true,
  float32Controls: { keepsSubnormals: false, roundsToEven: false, keepsSignedZeroInfNan: true },
  maxPushConstantsSize: 4096,
  ...traitsOf(APPLE_SILICON).target,
};

/** C++14's keywords, and Metal's own with the names of its types. */
const RESERVED = new RegExp(
  `^(${`alignas alignof and and_eq asm auto bitand bitor break case catch char16_t char32_t class compl const const_cast
  constexpr continue decltype default delete do dynamic_cast else enum explicit export extern false for friend goto if
  inline mutable namespace new noexcept not not_eq nullptr operator or or_eq private protected public register
  reinterpret_cast return signed sizeof static static_assert static_cast struct switch template this thread_local throw
  true try typedef typeid typename union unsigned using virtual void volatile wchar_t while xor xor_eq
  constant device fragment kernel thread threadgroup vertex as_type size_t atomic_u?int
  (packed_)?(bool|u?char|u?short|u?int|u?long|half|float|double)([234](x[234])?)?`.replace(/\s+/g, "|")})$`,
);

/** As the pipeline would be: a kernel keeps its names, which `scoria compile` gives to any host. */
export function translateToMetal(dispatch: Dispatch): string {
  const spirv = "kernel" in dispatch ? dispatch.kernel.spirv : withoutNames(dispatch.spirv);
  const { stdout, stderr, status, error } = spawnSync(
    "spirv-cross",
    ["--msl", "--msl-version", "30000", "-"],
    {
      input: spirv,
      encoding: "utf8",
      maxBuffer: 2 ** 28,
    },
  );
  if (error) throw new Error(`spirv-cross could not be run: ${error.message}`);
  if (status !== 0) throw new Error(`spirv-cross failed: ${stderr.trim()}`);
  return stdout;
}

/** Calls of functions that Metal is told not to optimise, and variables whose names it would refuse. */
export function findMetalFaults(source: string): string[] {
  const faults: string[] = [];
  const definitions = Array.from(source.matchAll(/\[\[clang::optnone]].*?(\w+)\(/g), ([, name]) => name!);
  for (const name of new Set(definitions)) {
    const calls =
      source.split(new RegExp(`\\b${name}[(<]`)).length -
      1 -
      definitions.filter((each) => each === name).length;
    if (calls > 0) faults.push(`calls of ${name}, which is not optimised: ${calls}`);
  }
  // A parameter, before its attribute; or a variable or a member, alone at the start of a line.
  const declarations = [
    /(\w+) \[\[\w/g,
    /^\s*(?!return|else)(?:\w[\w<>, ]*[\w>][&*]? )(\w+)(?:\[\d*])*(?: =|;)/gm,
  ];
  const names = declarations.flatMap((pattern) => Array.from(source.matchAll(pattern), ([, name]) => name!));
  for (const name of new Set(names)) if (RESERVED.test(name)) faults.push(`"${name}" is a reserved name`);
  return faults;
}
