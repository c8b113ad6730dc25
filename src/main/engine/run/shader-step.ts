import type { Specialization } from "../../../compiler/spirv/reader/constants.ts";
import type { Reflection } from "../../../compiler/spirv/reader/reflect.ts";
import { withoutSpareCapability } from "../../../compiler/spirv/reader/spare-capability.ts";
import { toScalar } from "../../../experiment/data/values.ts";
import { kernelSteps, toTriple } from "../../../experiment/steps.ts";
import type { ShaderDispatch } from "../../../protocol/device-api.ts";
import { ScoriaError } from "../../../protocol/diagnostic.ts";
import type { Diagnostic } from "../../../protocol/diagnostic.ts";
import type { AddressedBuffer, ShaderBinding } from "../../../protocol/resources.ts";
import type { HelperTasks } from "../helper/helper-worker.ts";
import { checkSourceEntry, slotOf } from "../kernel-interface.ts";
import type { PreparedStep, SizedBuiltStep, StepContext } from "./prepared-step.ts";
import { aboutStep, checkScalars, perIteration } from "./prepared-step.ts";
import { checkArguments, findAddresses, leavesAddresses, pushConstantBytes } from "./shader-arguments.ts";
import { checkWrites, ShaderBinder, type StepBinding } from "./shader-bindings.ts";
import { variantsOf } from "./shader-variants.ts";
import { specialize } from "./specialization.ts";
import { declareFormats } from "./undeclared-formats.ts";

/** Adds a warning about one of the step's keys. */
type Warn = (field: string, message: string, help?: string) => void;

/** A step whose kernel is SPIR-V, GLSL or HLSL. What it needs is found by reflection. */
export async function prepareShaderStep(
  context: StepContext,
  located: SizedBuiltStep,
): Promise<PreparedStep> {
  const { job, open } = context;
  const { step, built } = located;
  const { entry } = step;
  const about = <Result>(field: string, work: () => Result): Promise<Result> =>
    aboutStep(open, located, [field], work);
  const diagnostics: Diagnostic[] = [];
  const warn: Warn = (field, message, help) =>
    diagnostics.push({ ...open.placeOf([...located.path, field]), severity: "warning", message, help });
  const reflect = (specialization?: Specialization): ReturnType<HelperTasks["reflect"]> =>
    job.engine.kernels.ask(job, "reflect", built, { entry, specialization });

  await about("coarsen", () => refuseCoarsening(step));
  await about("entry", () => checkSourceEntry(built, entry));
  const { words: spirv, reflection: plain } = await reflect();
  const specialization = await specialize(open, located, plain);
  const reflection =
    Object.keys(specialization).length > 0 ? (await reflect(specialization)).reflection : plain;
  const { workgroup, workgroupMemoryBytes, pushConstants } = reflection;
  await about("defines", () => checkArrayLengths(reflection, warn));
  await about("args", () => checkArguments(step, reflection));
  await checkScalars(open, located, (value, index) => toScalar(value, pushConstants[index]!.type));
  const used = reflection.bindings.filter(({ reads, writes }) => reads || writes);
  const binder = new ShaderBinder(step, context.buffers, used, (told) => {
    const diagnostic = { ...open.placeOf([...located.path, "bindings"]), ...told };
    if (!diagnostics.some(({ message }) => message === told.message)) diagnostics.push(diagnostic);
  });
  const bound: StepBinding[] = [];
  for (const binding of used)
    bound.push(
      ...(await aboutStep(open, located, ["bindings", slotOf(binding)], () => binder.bind(binding))),
    );
  const described = bound.filter((binding) => binding.type !== "sampler");
  const addressed = await about("args", () =>
    findAddresses(
      context,
      located,
      reflection,
      described.map(({ buffer }) => buffer),
    ),
  );
  const uses = [...described, ...addressed];
  await about("bindings", () => checkWrites(uses));
  const declared = declareFormats(context.description, bound);
  const bindings = declared.bindings.map((binding) => holdBinding(context, binding));
  const addresses = addressed.map((address) => holdAddress(context, address));

  const threads = toTriple(step.threads);
  const groups = toTriple(threads.map((count, axis) => Math.ceil(count / workgroup[axis]!)));
  const namesOf = (access: "reads" | "writes"): string[] => [
    ...new Set(
      uses.filter((use) => use[access] || (access === "reads" && !use.writes)).map(({ buffer }) => buffer),
    ),
  ];
  const writes = namesOf("writes");
  const run = groups.map((count, axis) => count * workgroup[axis]!).join("×");
  if (run !== threads.join("×")) {
    const message = `a shader runs whole workgroups, so ${run} threads run, not ${threads.join("×")}`;
    // Threads that follow the data seldom fit, and there is no number to correct.
    const severity = "of" in kernelSteps(open.experiment)[located.index]!.step.threads ? "note" : "warning";
    const help = "the shader must check its own index";
    diagnostics.push({ ...open.placeOf([...located.path, "threads"]), severity, message, help });
  }
  if (step.workgroup?.some((size, axis) => size !== workgroup[axis]))
    warn(
      "workgroup",
      `the workgroup is ${workgroup.join("×")}, because one constant sets several of its axes`,
    );
  const variants = await variantsOf(context, located, { spirv, entry: reflection.entry, bindings });
  diagnostics.push(...variants.warnings);
  if (writes.length === 0 && !variants.prints)
    warn(
      "kernel",
      "this step writes no buffer, so it changes nothing",
      "store its results in a `buffer` block or an image",
    );

  const dispatchOf = (shader: Pick<ShaderDispatch, "spirv" | "report">): PreparedStep["dispatch"] => {
    const fitted = declared.declare(withoutSpareCapability(shader.spirv));
    return perIteration(located, (iteration) => ({
      ...shader,
      spirv: fitted,
      entry: reflection.entry,
      workgroup,
      workgroupMemoryBytes,
      groups,
      bindings,
      ...(addresses.length > 0 && { addresses }),
      specialization,
      pushConstants: pushConstantBytes(step, reflection, iteration),
    }));
  };
  return {
    ...located,
    threads,
    workgroup,
    spirv,
    reads: namesOf("reads"),
    writes,
    diagnostics,
    dispatch: dispatchOf(variants.plain),
    checkedDispatch: variants.checked && dispatchOf(variants.checked),
    prints: variants.prints,
    leavesAddresses: leavesAddresses(reflection, addressed, writes),
  };
}

function refuseCoarsening({ coarsen = 1 }: SizedBuiltStep["step"]): void {
  if (coarsen === 1) return;
  throw new ScoriaError({
    message: "a shader cannot be coarsened, because Scoria runs its SPIR-V as it is",
    help: 'remove "coarsen", or loop over several elements in the shader and give it fewer threads',
  });
}

/** SPIR-V forbids an empty array, but drivers run a shader that leaves it alone. */
function checkArrayLengths({ badArrayLength }: Reflection, warn: Warn): void {
  if (badArrayLength === undefined) return;
  const message = `an array in the shader would have ${badArrayLength} elements`;
  const help = 'check the specialization constants that "defines" and "workgroup" set';
  if (badArrayLength < 0) throw new ScoriaError({ message, help });
  warn("defines", message, help);
}

/** The same, with the device's names for the buffers. */
function holdBinding({ held }: StepContext, binding: ShaderBinding): ShaderBinding {
  return binding.type === "sampler" ? binding : { ...binding, buffer: held(binding.buffer) };
}

function holdAddress({ held }: StepContext, { buffer, cells, ...rest }: AddressedBuffer): AddressedBuffer {
  return { ...rest, buffer: held(buffer), ...(cells && { cells: { ...cells, buffer: held(cells.buffer) } }) };
}
