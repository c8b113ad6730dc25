import type { Specialization } from "../../../compiler/spirv/reader/constants.ts";
import type { ReflectedBinding, Reflection } from "../../../compiler/spirv/reader/reflect.ts";
import { NUMBER_FORMATS, viewOf } from "../../../experiment/data/number-types.ts";
import { toScalar } from "../../../experiment/data/values.ts";
import type { KernelStep } from "../../../experiment/schema.ts";
import { toTriple } from "../../../experiment/steps.ts";
import type { ShaderBinding, ShaderDispatch } from "../../../protocol/device-api.ts";
import { ScoriaError } from "../../../protocol/diagnostic.ts";
import type { Diagnostic } from "../../../protocol/diagnostic.ts";
import { formatPlural } from "../../../protocol/format.ts";
import type { HelperTasks } from "../helper/helper-worker.ts";
import { checkSourceEntry, slotOf } from "../kernel-interface.ts";
import { scalarText } from "../kernels/scalars.ts";
import type { BuiltStep, PreparedStep, StepContext } from "./prepared-step.ts";
import { aboutStep, checkScalars, perIteration } from "./prepared-step.ts";
import { variantsOf } from "./shader-variants.ts";
import { specialize } from "./specialization.ts";

/** Adds a warning about one of the step's keys. */
type Warn = (field: string, message: string, help?: string) => void;

/** A step whose kernel is SPIR-V, GLSL or HLSL. What it needs is found by reflection. */
export async function prepareShaderStep(context: StepContext, located: BuiltStep): Promise<PreparedStep> {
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
  const bindings = await about("bindings", () => used.map((binding) => bind(context, step, binding, warn)));

  const threads = toTriple(step.threads);
  const groups = toTriple(threads.map((count, axis) => Math.ceil(count / workgroup[axis]!)));
  const namesOf = (access: "reads" | "writes"): string[] => [
    ...new Set(used.filter((binding) => binding[access]).map((binding) => step.bindings![slotOf(binding)]!)),
  ];
  const writes = namesOf("writes");
  const run = groups.map((count, axis) => count * workgroup[axis]!).join("×");
  if (run !== threads.join("×")) {
    const message = `a shader runs whole workgroups, so ${run} threads run, not ${threads.join("×")}`;
    warn("threads", message, "the shader must check its own index");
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
      "store its results in a `buffer` block",
    );

  const dispatchOf = (shader: Pick<ShaderDispatch, "spirv" | "report">): PreparedStep["dispatch"] =>
    perIteration(located, (iteration) => ({
      ...shader,
      entry: reflection.entry,
      workgroup,
      workgroupMemoryBytes,
      groups,
      bindings,
      specialization,
      pushConstants: pushConstantBytes(step, reflection, iteration),
    }));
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
  };
}

/** SPIR-V forbids an empty array, but drivers run a shader that leaves it alone. */
function checkArrayLengths({ badArrayLength }: Reflection, warn: Warn): void {
  if (badArrayLength === undefined) return;
  const message = `an array in the shader would have ${badArrayLength} elements`;
  const help = 'check the specialization constants that "defines" and "workgroup" set';
  if (badArrayLength < 0) throw new ScoriaError({ message, help });
  warn("defines", message, help);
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

function bind(
  { buffers, held }: StepContext,
  step: KernelStep,
  reflected: ReflectedBinding,
  warn: Warn,
): ShaderBinding {
  const { set, binding, type, minimumBytes, measuredArray } = reflected;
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
  const bound = { set, binding, type, buffer: held(buffer.name) };
  const { byteLength } = buffer;
  const paddedLength = 4 * Math.ceil(byteLength / 4);
  if (!measuredArray) return { ...bound, length: Math.max(4, paddedLength) };

  // `.length()` is computed from the bound range, so the range must exclude the padding up to a whole word. The
  // padding stays only if it completes a last element, or bytes that are read as words would lose their tail.
  const { offset, stride } = measuredArray;
  const wholeElements = offset + Math.ceil((byteLength - offset) / stride) * stride;
  const isPadded = wholeElements > byteLength && wholeElements <= paddedLength;
  if (isPadded) {
    const message = `buffer "${buffer.name}" ends inside an element of ${subject}, which is filled up with zeros and counts in .length()`;
    warn("bindings", message, `give the buffer ${wholeElements} bytes, or the array a narrower type`);
  }
  return { ...bound, length: isPadded ? wholeElements : Math.max(1, byteLength) };
}

function pushConstantBytes({ args = [] }: KernelStep, reflection: Reflection, iteration: number): Uint8Array {
  const bytes = new Uint8Array(reflection.pushConstantBytes);
  reflection.pushConstants.forEach(({ offset, type }, index) =>
    NUMBER_FORMATS[type].write(viewOf(bytes), offset, toScalar(scalarText(args[index]!, iteration)!, type)),
  );
  return bytes;
}
