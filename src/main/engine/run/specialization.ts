import type { Specialization } from "../../../compiler/spirv/reader/constants.ts";
import type { Reflection, SpecConstant } from "../../../compiler/spirv/reader/reflect.ts";
import { suggestWord } from "../../../experiment/closest-word.ts";
import { NUMBER_FORMATS, viewOf } from "../../../experiment/data/number-types.ts";
import { toScalar } from "../../../experiment/data/values.ts";
import { isConstantId } from "../../../experiment/defines.ts";
import { toTriple } from "../../../experiment/steps.ts";
import { ScoriaError } from "../../../protocol/diagnostic.ts";
import type { Defines } from "../../../protocol/source.ts";
import { toScoriaError } from "../../base/errors.ts";
import type { OpenExperiment } from "../open-experiment.ts";
import { aboutStep, type BuiltStep } from "./prepared-step.ts";

type Values = Map<number, Specialization[number]>;

/** The values that a step gives its shader's specialization constants. `plain` has their defaults. */
export async function specialize(
  open: OpenExperiment,
  located: BuiltStep,
  plain: Reflection,
): Promise<Specialization> {
  const defined: Values = new Map();
  for (const [name, value] of Object.entries(located.step.defines ?? {})) {
    await aboutStep(open, located, ["defines", name], () => {
      const constant = findConstant(located, plain, name);
      if (!constant) return;
      const encoded = encode(constant, value);
      if (String(defined.get(constant.id) ?? encoded) !== String(encoded))
        throw new ScoriaError({
          message: `${describe(constant)} is given two different values`,
          help: "remove one",
        });
      defined.set(constant.id, encoded);
    });
  }
  const sizes = await aboutStep(open, located, ["workgroup"], () => workgroupSizes(located, plain, defined));
  return Object.fromEntries([...sharedDefaults(plain), ...sizes, ...defined]);
}

/** In GLSL, a name that no constant has is a macro, which the build has dealt with. */
function findConstant(
  { built }: BuiltStep,
  { specConstants }: Reflection,
  key: string,
): SpecConstant | undefined {
  const constants = specConstants.filter(
    ({ id, name }) => name || !specConstants.some((other) => other.id === id && other.name),
  );
  const found = constants.find(({ id, name }) => name === key || String(id) === key);
  if (found || (built.language !== "spirv" && !isConstantId(key))) return found;
  const listed = constants.map(
    (constant) => `${constant.name || "unnamed"} (id ${constant.id}, ${constant.type})`,
  );
  const names = constants.flatMap(({ name }) => name || []);
  throw new ScoriaError({
    message: `the shader has no specialization constant ${isConstantId(key) ? `with id ${key}` : `"${key}"`}`,
    details: [listed.length > 0 ? `it has ${listed.join(", ")}` : "it has none"],
    help:
      listed.length === 0
        ? 'remove it from "defines"'
        : (!isConstantId(key) && names.length > 0 && suggestWord(key, names)) ||
          "use one of those, by name or id",
  });
}

function describe({ id, name }: SpecConstant): string {
  return `specialization constant ${name || id}`;
}

function encode(constant: SpecConstant, value: Defines[string]): Specialization[number] {
  const { type } = constant;
  const refuse = (problem: string, help?: string): ScoriaError =>
    new ScoriaError({ message: `${describe(constant)}: ${problem}`, help });
  const given = typeof value === "boolean" ? Number(value) : value;
  if (type === "bool") {
    if (given === 0 || given === 1) return given;
    throw refuse(`${value} is not a truth value`, "give true or false");
  }
  if (/^[iu]64$/.test(type) && typeof given === "number" && Math.abs(given) > Number.MAX_SAFE_INTEGER)
    throw refuse("a number this large loses its last digits", "put it in quotes");
  const bytes = new Uint8Array(NUMBER_FORMATS[type].bytes);
  try {
    NUMBER_FORMATS[type].write(viewOf(bytes), 0, toScalar(given, type));
  } catch (error) {
    const { message, help } = toScoriaError(error).diagnostics[0]!;
    throw refuse(message, help);
  }
  return bytes.length === 4 ? viewOf(bytes).getUint32(0, true) : bytes;
}

function workgroupSizes(
  { step }: BuiltStep,
  { workgroup, workgroupSpecIds }: Reflection,
  defined: Values,
): Values {
  const sizes: Values = new Map();
  if (!step.workgroup) return sizes;
  for (const [axis, size] of toTriple(step.workgroup).entries()) {
    const id = workgroupSpecIds[axis];
    if (id === undefined) {
      if (size === workgroup[axis]) continue;
      throw new ScoriaError({
        message: `the shader fixes its workgroup at ${workgroup.join("×")}`,
        help: `leave out "workgroup", or give the shader a local_size_${"xyz"[axis]}_id`,
      });
    }
    // An axis that the step leaves out is 1, unless something else sets its constant.
    if (axis >= step.workgroup.length && (defined.has(id) || sizes.has(id))) continue;
    if ((defined.get(id) ?? size) !== size) {
      throw new ScoriaError({
        message: `"workgroup" sets specialization constant ${id} to ${size}, but "defines" sets it to ${defined.get(id)}`,
        help: "leave one out: either sets both the workgroup and the constant",
      });
    }
    sizes.set(id, size);
  }
  return sizes;
}

/**
 * For `local_size_x_id`, glslang makes a second constant with that id, whose default is 1. Vulkan makes the two
 * agree only when the id is set, so set it: to the default of the one that the source declares.
 */
function sharedDefaults({ specConstants, workgroupSpecIds, workgroup }: Reflection): Values {
  const defaults: Values = new Map();
  for (const [axis, id] of workgroupSpecIds.entries()) {
    const other = specConstants.find((constant) => constant.id === id && constant.bits !== workgroup[axis]);
    // A declared default of 0 only asks the host for a value, so the workgroup's own size is the better one.
    if (other && /^[iu]32$/.test(other.type)) defaults.set(other.id, other.bits || workgroup[axis]!);
  }
  return defaults;
}
