import type { Triple } from "../../../compiler/base/target.ts";
import type { ReflectedBinding, Reflection } from "../../../compiler/spirv/reader/reflect.ts";
import { suggestWord } from "../../../experiment/closest-word.ts";
import type { NumberType } from "../../../experiment/data/number-types.ts";
import { NUMBER_FORMATS, viewOf } from "../../../experiment/data/number-types.ts";
import { toScalar } from "../../../experiment/data/values.ts";
import type { KernelStep } from "../../../experiment/schema.ts";
import { toTriple } from "../../../experiment/steps.ts";
import type { ShaderBinding } from "../../../protocol/device-api.ts";
import type { Diagnostic } from "../../../protocol/diagnostic.ts";
import { ScoriaError } from "../../../protocol/diagnostic.ts";
import { formatPlural } from "../../../protocol/format.ts";
import type { HelperTasks } from "../helper-worker.ts";
import { slotOf } from "../kernels/kernel-interface.ts";
import { scalarText } from "../kernels/scalars.ts";
import type { BuiltStep, PreparedStep, StepContext } from "./prepared-step.ts";
import { aboutStep, checkScalars, perIteration } from "./prepared-step.ts";

/** A step whose kernel is SPIR-V or GLSL. What it needs is found by reflection. */
export async function prepareShaderStep(context: StepContext, located: BuiltStep): Promise<PreparedStep> {
  const { job, open } = context;
  const { step, built } = located;
  const { entry } = step;
  const about = <Result>(field: string, work: () => Result): Promise<Result> =>
    aboutStep(open, located, [field], work);
  const reflect = (specialization?: Record<number, number>): ReturnType<HelperTasks["reflect"]> =>
    job.engine.kernels.ask(job.signal, "reflect", built, { entry, specialization });

  const { words: spirv, reflection: plain } = await reflect();
  const specialization = {
    ...(built.language === "spirv" && (await about("defines", () => specialiseDefines(step, plain)))),
    ...(await about("workgroup", () => specialiseWorkgroup(step, plain))),
  };
  const reflection =
    Object.keys(specialization).length > 0 ? (await reflect(specialization)).reflection : plain;
  const { workgroup, workgroupMemoryBytes, pushConstants } = reflection;
  await about("args", () => checkArguments(step, reflection));
  await checkScalars(open, located, (value, index) => toScalar(value, pushConstants[index]!.type));
  const used = reflection.bindings.filter(({ reads, writes }) => reads || writes);
  const bindings = await about("bindings", () => used.map((binding) => bind(context, step, binding)));

  const threads = toTriple(step.threads);
  const groups = toTriple(threads.map((count, axis) => Math.ceil(count / workgroup[axis]!)));
  const namesOf = (access: "reads" | "writes"): string[] => [
    ...new Set(used.filter((binding) => binding[access]).map((binding) => step.bindings![slotOf(binding)]!)),
  ];
  return {
    ...located,
    threads,
    workgroup,
    spirv,
    reads: namesOf("reads"),
    writes: namesOf("writes"),
    diagnostics: warnOfRounding(threads, groups, workgroup).map((warning) => ({
      ...open.placeOf([...located.path, "threads"]),
      ...warning,
    })),
    dispatch: perIteration(located, (iteration) => ({
      spirv,
      entry: reflection.entry,
      workgroup,
      workgroupMemoryBytes,
      groups,
      bindings,
      specialization,
      pushConstants: pushConstantBytes(step, reflection, iteration),
    })),
  };
}

/** A binary has no preprocessor, so its `defines` set the specialization constants of the same names. */
function specialiseDefines(
  { defines = {} }: KernelStep,
  { specConstants }: Reflection,
): Record<number, number> {
  const entries = Object.entries(defines).map(([name, value]) => {
    const constant = specConstants.find((each) => each.name === name);
    if (constant && NUMBER_FORMATS[constant.type].bytes === 4) {
      const view = new DataView(new ArrayBuffer(4));
      write(view, 0, constant.type, Number(value));
      return [constant.id, view.getUint32(0, true)];
    }
    const help = suggestWord(
      name,
      specConstants.map((each) => each.name),
    );
    throw new ScoriaError({ message: `the shader has no 32-bit specialization constant "${name}"`, help });
  });
  return Object.fromEntries(entries);
}

function specialiseWorkgroup(
  step: KernelStep,
  { workgroup, workgroupSpecIds }: Reflection,
): Record<number, number> {
  const entries = (step.workgroup ? toTriple(step.workgroup) : []).flatMap((size, axis) => {
    const id = workgroupSpecIds[axis];
    if (id !== undefined) return [[id, size]];
    if (size === workgroup[axis]) return [];
    throw new ScoriaError({
      message: `the shader fixes its workgroup at ${workgroup.join("×")}`,
      help: 'leave out "workgroup", or give the shader a local_size_x_id',
    });
  });
  return Object.fromEntries(entries);
}

function checkArguments({ args = [], result }: KernelStep, { pushConstants }: Reflection): void {
  if (result !== undefined || args.some((argument) => scalarText(argument, 0) === undefined)) {
    const message = 'a shader has no "result", and its "args" are numbers for its push constants';
    throw new ScoriaError({ message, help: 'give it buffers with "bindings"' });
  }
  if (args.length === pushConstants.length) return;
  const listed = pushConstants.map(({ name, type }) => `${name}: ${type}`).join(", ");
  throw new ScoriaError({
    message: `the shader has ${formatPlural(pushConstants.length, "push constant")}, but "args" gives ${args.length}`,
    help: listed ? `they are (${listed})` : 'remove "args"',
  });
}

function bind({ buffers, held }: StepContext, step: KernelStep, reflected: ReflectedBinding): ShaderBinding {
  const { set, binding, type, minimumBytes } = reflected;
  const slot = slotOf(reflected);
  const subject = `binding ${slot}${reflected.name && ` (${reflected.name})`}`;
  const buffer = buffers.get(step.bindings?.[slot] ?? "");
  if (!buffer) {
    throw new ScoriaError({
      message: `${subject} has no buffer`,
      help: `add "${slot}": "NAME" to "bindings"`,
    });
  }
  if (buffer.byteLength < minimumBytes) {
    const message = `${subject} needs ${minimumBytes} bytes, but buffer "${buffer.name}" has ${buffer.byteLength}`;
    throw new ScoriaError({ message });
  }
  return { set, binding, type, buffer: held(buffer.name) };
}

function pushConstantBytes({ args = [] }: KernelStep, reflection: Reflection, iteration: number): Uint8Array {
  const bytes = new Uint8Array(reflection.pushConstantBytes);
  reflection.pushConstants.forEach(({ offset, type }, index) =>
    write(viewOf(bytes), offset, type, scalarText(args[index]!, iteration)!),
  );
  return bytes;
}

function write(view: DataView, offset: number, type: NumberType, value: number | string): void {
  NUMBER_FORMATS[type].write(view, offset, toScalar(value, type));
}

function warnOfRounding(threads: Triple, groups: Triple, workgroup: Triple): Diagnostic[] {
  const run = groups.map((count, axis) => count * workgroup[axis]!);
  if (run.every((count, axis) => count === threads[axis])) return [];
  const message = `a shader runs whole workgroups, so ${run.join("×")} threads run, not ${threads.join("×")}`;
  return [{ severity: "warning", message, help: "the shader must check its own index" }];
}
