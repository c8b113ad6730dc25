// Warns of each buffer whose type or stride disagrees with what the step's kernel declares, and offers a fix.
import { descriptorsOf } from "../../../experiment/bindings.ts";
import { countElements, type ElementType, layoutOf } from "../../../experiment/data/element-type.ts";
import type { BufferSpec } from "../../../experiment/schema.ts";
import { sizeStep } from "../../../experiment/sizes.ts";
import type { Diagnostic, Fix } from "../../../protocol/diagnostic.ts";
import { signatureOf, slotOf } from "../kernel-interface.ts";
import { contentsOfBlock, contentsOfPointer, type ExpectedContents } from "../kernels/expected-contents.ts";
import { findMismatch, isRawFile } from "../kernels/mismatch.ts";
import { fittingType, retype, type Retyping } from "../kernels/retype.ts";
import type { BuiltStep, StepContext } from "./prepared-step.ts";

type Context = Pick<StepContext, "job" | "open" | "buffers">;

interface Use {
  readonly buffer: unknown;
  readonly subject: string;
  readonly expected: ExpectedContents | undefined;
}

export async function warnOfTypes(context: Context, located: BuiltStep): Promise<Diagnostic[]> {
  const { open, buffers } = context;
  const { step, built } = located;
  const { threads } = sizeStep(step, (name) => buffers.get(name)!.shape);
  const extent = { shape: threads.toReversed(), lead: "of" in step.threads ? step.threads.of : undefined };
  const uses = await (built.format === "wasm" ? usesOfModule : usesOfShader)(context, located);
  const warned = new Set<string>();
  return uses.flatMap(({ buffer: name, subject, expected }): Diagnostic | [] => {
    const buffer = typeof name === "string" && !warned.has(name) ? buffers.get(name) : undefined;
    // A table of addresses is words, whatever the shader calls them.
    if (!buffer || !expected || buffer.addresses.length > 0) return [];
    const mismatch = findMismatch(expected, buffer, countElements(threads));
    if (!mismatch) return [];
    warned.add(buffer.name);
    const own = open.experiment.buffers[buffer.name]!;
    const changes = retype(expected, buffer, own, extent);
    const { type: old, file } = buffer.spec;
    const mayBeReordered =
      built.language === "rust" &&
      mismatch.isMoved &&
      typeof old !== "string" &&
      !/repr\s*\(\s*C\b/.test(old.struct);
    const type = fittingType(expected, buffer);
    let help = type ? `give the buffer "type": ${formatType(type)}` : "change one of them to match the other";
    if (isRawFile(buffer.spec))
      help = `a raw file is never converted: if it holds the kernel's elements, ${help}`;
    else if (file !== undefined && changes) help += ", which converts the file's values";
    return {
      ...open.placeOf(["buffers", buffer.name, "type"]),
      severity: "warning",
      step: located.index,
      message: `buffer "${buffer.name}" ${mismatch.found}, but ${subject} ${mismatch.wanted}`,
      ...(mayBeReordered && { details: ["rustc may reorder the fields of a struct without #[repr(C)]"] }),
      help,
      ...(changes && { fix: describeFix(buffer.name, own, old, changes) }),
    };
  });
}

function formatType(type: ElementType): string {
  if (typeof type === "string") return `"${type}"`;
  return `{ "struct": ${JSON.stringify(type.struct)}${type.layout ? `, "layout": "${type.layout}"` : ""} }`;
}

function describeFix(buffer: string, own: BufferSpec, old: ElementType, changes: Retyping): Fix {
  const { type } = changes;
  let label = "Use the kernel's struct";
  if (typeof type === "string") label = `Convert to ${type}`;
  else if (typeof old !== "string" && old.struct === type.struct) label = `Use the ${type.layout} layout`;
  else if (layoutOf(type).fields.length === 1) label = "Use the kernel's stride";
  const edits = Object.entries(changes)
    .filter(([key, value]) => value !== undefined || key in own)
    .map(([key, value]) => ({ path: ["buffers", buffer, key], value }));
  return { label, edits };
}

async function usesOfModule({ job }: Context, { step, built }: BuiltStep): Promise<Use[]> {
  const { exportName } = await job.engine.kernels.ask(job, "entrySignature", built, step.entry);
  const declared = signatureOf(built, exportName);
  if (declared.length !== step.args?.length) return [];
  return declared.map((parameter, index) => ({
    buffer: step.args![index],
    subject: parameter.name ? `parameter ${parameter.name}` : `argument ${index + 1}`,
    expected: contentsOfPointer(parameter),
  }));
}

async function usesOfShader({ job }: Context, { step, built }: BuiltStep): Promise<Use[]> {
  const { reflection } = await job.engine.kernels.ask(job, "reflect", built, { entry: step.entry });
  const { bindings, pushConstants, specConstants } = reflection;
  // A specialization constant can be an array's length, and so move what follows it.
  const isSpecialized = specConstants.some(({ name, id }) =>
    [name, id].some((key) => step.defines?.[key] !== undefined),
  );
  const expect: typeof contentsOfBlock = (...values) => {
    const expected = contentsOfBlock(...values);
    const isPlain = expected?.element.kind === "number";
    return isSpecialized ? (isPlain ? { ...expected, count: undefined } : undefined) : expected;
  };
  const bound = bindings
    .filter(({ reads, writes }) => reads || writes)
    .flatMap((binding) =>
      descriptorsOf(step.bindings?.[slotOf(binding)]).map(({ buffer }) => ({
        buffer,
        subject: `binding ${slotOf(binding)}${binding.name && ` (${binding.name})`}`,
        expected: expect(binding.layout, binding.name, binding.type === "uniform"),
      })),
    );
  const addressed = pushConstants.map(({ name, target }, index) => ({
    buffer: step.args?.[index],
    subject: `push constant ${name}`,
    expected: expect(target?.layout, name),
  }));
  return [...bound, ...(pushConstants.length === step.args?.length ? addressed : [])];
}
