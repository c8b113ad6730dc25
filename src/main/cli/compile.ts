import { basename, resolve } from "node:path";
import type { KernelLayout, LayoutBinding, PushConstant } from "../../compiler/base/compiled-kernel.ts";
import type { FloatMode, Strategy } from "../../compiler/base/options.ts";
import type { Triple } from "../../compiler/base/target.ts";
import { PORTABLE_TARGET } from "../../compiler/base/target.ts";
import { compile } from "../../compiler/compile.ts";
import { ScoriaError } from "../../protocol/diagnostic.ts";
import type { Defines } from "../../protocol/source.ts";
import { writeAtomically } from "../base/disk.ts";
import { within } from "../base/errors.ts";
import { expectFewBuilds, withPatientJit } from "../base/tiering.ts";
import { inKernel, noteDiagnostics } from "../engine/kernels/positions.ts";
import { buildKernel } from "../toolchain/build.ts";
import { IrDump } from "./dump-ir.ts";
import { interruptible } from "./lifetime.ts";
import type { Feature } from "./options.ts";
import { print, tell, tellDiagnostics } from "./output.ts";
import { ProgressLine } from "./progress-line.ts";

interface CompileFlags {
  readonly verbose?: boolean;
  readonly entry?: string;
  readonly floats?: FloatMode;
  readonly strategy?: Strategy;
  readonly checks: boolean;
  readonly workgroup?: Triple;
  readonly coarsen?: number;
  readonly shared?: number;
  readonly features?: readonly Feature[];
  readonly define?: Defines;
  readonly layout?: boolean;
  readonly dumpIr?: string | true;
}

const LAYOUT_VERSION = 1;

export async function compileCommand(input: string, output: string, flags: CompileFlags): Promise<void> {
  expectFewBuilds();
  const path = resolve(input);
  if (path === resolve(output))
    throw new ScoriaError({ file: output, message: "the output would replace the input" });
  const { entry, floats, strategy, checks, workgroup, coarsen, shared, features = [] } = flags;
  const target = { ...PORTABLE_TARGET, ...Object.fromEntries(features.map((feature) => [feature, true])) };
  const dump = flags.dumpIr === undefined ? undefined : new IrDump(flags.dumpIr);

  const line = new ProgressLine();
  const label = basename(path);
  const { spirv, layout } = await within({ file: path }, async () => {
    line.show({ stage: "toolchain", label });
    const built = await interruptible((signal) =>
      buildKernel({ path, defines: flags.define, entry, signal }),
    );
    if (built.format !== "wasm") {
      const help = 'to run a shader, name it as a step\'s "kernel" in an experiment';
      throw new ScoriaError({ message: "this is a shader already, and compile takes WebAssembly", help });
    }
    line.show({ stage: "compile", label, bytes: built.bytes.length });
    if (dump) line.end();
    const observe = dump?.observer(built) ?? ((): void => line.tick());
    const kernel = await inKernel(built, () =>
      withPatientJit(built.bytes.length, () =>
        compile(
          built.bytes,
          { entry, floats, strategy, checks, workgroup, coarsen, shared, target },
          observe,
        ),
      ),
    );
    line.end();
    dump?.finish();
    tellDiagnostics([...built.warnings, ...noteDiagnostics(built, kernel.notes)]);
    return kernel;
  }).finally(() => line.end());

  await writeAtomically(output, new Uint8Array(spirv.buffer, spirv.byteOffset, spirv.byteLength));
  if (flags.verbose)
    print((await import("../../compiler/spirv/reader/disassemble.ts")).disassemble(spirv).text);
  const needs = hostNeeds(layout);
  if (needs.length > 0)
    tell(`${output} needs from its host:\n${needs.map((need) => `  ${need}`).join("\n")}`);
  if (needs.length > 0 || flags.layout) {
    await writeAtomically(`${output}.json`, layoutJson(layout));
    tell(`Its layout is in ${output}.json.`);
  }
}

/** Lists what a host must supply besides the buffers that the kernel itself imports. */
function hostNeeds({ bindings, pushConstants, features, coarsen }: KernelLayout): string[] {
  return [
    ...(coarsen ? [`1/${coarsen} as many groups along x, since each does the work of ${coarsen}`] : []),
    ...bindings.flatMap((binding) => {
      const need = bindingNeed(binding);
      return need ? `set ${binding.set}, binding ${binding.binding}: ${need}` : [];
    }),
    ...pushConstants.map((constant) => `push constant at byte ${constant.offset}: ${constantNeed(constant)}`),
    ...features.map((feature) => `the device feature ${feature}`),
  ];
}

function bindingNeed(binding: LayoutBinding): string | undefined {
  switch (binding.kind) {
    case "buffer":
      return binding.name === `${binding.set}:${binding.binding}`
        ? undefined
        : `a buffer for ${binding.name}`;
    case "constants":
      return `${binding.words.byteLength} bytes of constants, which the layout lists`;
    case "report":
      return `${binding.byteLength} zeroed bytes for its report`;
    case "scratch":
      return `scratch memory, at least ${binding.leastQuota} bytes for each invocation${binding.mayBeDirty ? "" : ", zeroed before each dispatch"}`;
    case "state":
      return undefined;
  }
}

function constantNeed(constant: PushConstant): string {
  if (constant.kind === "argument") return `argument ${constant.parameter + 1}, an ${constant.type}`;
  return constant.kind.replaceAll("-", " ");
}

function layoutJson({
  trapSites: _traps,
  printSites: _prints,
  bytecode: _bytecode,
  ...layout
}: KernelLayout): string {
  const listWords = (_: string, value: unknown): unknown =>
    value instanceof Uint32Array ? [...value] : value;
  return `${JSON.stringify({ version: LAYOUT_VERSION, entry: "main", ...layout }, listWords, 2)}\n`;
}
