// A shader's `args` are its push constants: numbers, and the addresses of buffers.
import type { PushConstant } from "../../../compiler/spirv/reader/addresses.ts";
import type { Reflection } from "../../../compiler/spirv/reader/reflect.ts";
import { NUMBER_FORMATS, viewOf } from "../../../experiment/data/number-types.ts";
import { toScalar } from "../../../experiment/data/values.ts";
import type { KernelStep, StepArgument } from "../../../experiment/schema.ts";
import { kernelSteps, type LocatedStep } from "../../../experiment/steps.ts";
import { ScoriaError } from "../../../protocol/diagnostic.ts";
import { formatPlural } from "../../../protocol/format.ts";
import type { AddressedBuffer } from "../../../protocol/resources.ts";
import { isShaderLanguage, languageOf } from "../../../protocol/source.ts";
import { scalarText } from "../kernels/scalars.ts";
import type { StepContext } from "./prepared-step.ts";

/** Under the experiment's names for the buffers. */
export type StepAddress = AddressedBuffer & { readonly reads: boolean };

export function checkArguments({ args = [], result }: KernelStep, { pushConstants }: Reflection): void {
  if (
    result !== undefined ||
    args.some((argument) => typeof argument !== "string" && scalarText(argument, 0) === undefined)
  ) {
    const message =
      'a shader has no "result", and its "args" are numbers or addresses for its push constants';
    throw new ScoriaError({ message, help: 'give it buffers with "bindings"' });
  }
  if (args.length !== pushConstants.length) {
    const listed = pushConstants
      .map(({ name, type, target }) => `${name}: ${target ? "address" : type}`)
      .join(", ");
    const otherwise = args.some((argument) => typeof argument === "string")
      ? 'give it buffers with "bindings"'
      : 'remove "args"';
    throw new ScoriaError({
      message: `the shader has ${formatPlural(pushConstants.length, "push constant")}, but "args" gives ${args.length}`,
      help: listed ? `they are (${listed})` : otherwise,
    });
  }
  const hasAddress = args.some((argument) => typeof argument === "string");
  pushConstants.forEach((constant, index) => checkArgument(args[index]!, constant, hasAddress));
}

/** Nothing checks an access through an address, so a made-up one would crash the driver or spoil another buffer. */
function checkArgument(
  argument: StepArgument,
  { name, type, pointee, target }: PushConstant,
  hasAddress: boolean,
): void {
  if (typeof argument === "string") {
    if (/^[iu]64$/.test(type)) return;
    throw new ScoriaError({
      message: `push constant ${name} (${type}) cannot hold the address of buffer "${argument}"`,
      help: 'give it a number, and give the shader its buffers with "bindings"',
    });
  }
  const isNull = [0, 1].every((iteration) => Number(scalarText(argument, iteration)) === 0);
  // An integer that is added to a buffer's address is only an offset.
  if (target && !isNull && (pointee !== undefined || !hasAddress))
    throw new ScoriaError({
      message: `push constant ${name} is an address`,
      help: "give it a buffer's name, or 0 for none",
    });
}

/** An address is left as zero, for the device to fill in. */
export function pushConstantBytes(
  { args = [] }: KernelStep,
  reflection: Reflection,
  iteration: number,
): Uint8Array {
  const bytes = new Uint8Array(reflection.pushConstantBytes);
  reflection.pushConstants.forEach(({ offset, type }, index) =>
    NUMBER_FORMATS[type].write(
      viewOf(bytes),
      offset,
      toScalar(scalarText(args[index]!, iteration) ?? 0, type),
    ),
  );
  return bytes;
}

/** Every buffer that the step can reach by address. `bound` names those that it has descriptors for. */
export function findAddresses(
  { open, buffers }: StepContext,
  { step, index: stepIndex }: LocatedStep,
  { pushConstants, foundAddresses, storesAddresses }: Reflection,
  bound: readonly string[],
): StepAddress[] {
  const found = foundAddresses ?? { reads: false, writes: false };
  const addresses = pushConstants.flatMap(({ name, offset, pointee, target }, index): StepAddress | [] => {
    const buffer = step.args![index];
    if (typeof buffer !== "string") return [];
    const { byteLength } = buffers.get(buffer)!;
    if (target && byteLength < target.minimumBytes)
      throw new ScoriaError({
        message: `push constant ${name} points to ${target.minimumBytes} bytes, but buffer "${buffer}" has ${byteLength}`,
      });
    // An integer can be taken apart and stored in ways that leave no trace.
    const isKept = storesAddresses || pointee === undefined;
    const { reads = true, writes = true } = target ?? {};
    return {
      buffer,
      pushOffset: offset,
      isKept,
      reads: reads || (isKept && found.reads),
      writes: writes || (isKept && found.writes),
    };
  });

  const reached = new Set([...bound, ...addresses.map(({ buffer }) => buffer)]);
  for (const holder of reached) {
    for (const { target, ...cells } of buffers.get(holder)!.addresses) {
      addresses.push({
        buffer: target,
        ...found,
        isKept: storesAddresses,
        cells: { buffer: holder, ...cells },
      });
      reached.add(target);
    }
  }
  if (!foundAddresses) return addresses;

  // Another shader may have stored any address that it was given.
  const others = kernelSteps(open.experiment).filter(
    (other) => other.index !== stepIndex && isShaderLanguage(languageOf(other.step.kernel)),
  );
  const lent = others.flatMap(
    (other) => other.step.args?.filter((argument) => typeof argument === "string") ?? [],
  );
  const listed =
    others.length > 0
      ? [...buffers.values()].flatMap((each) => each.addresses.map(({ target }) => target))
      : [];
  const all = [
    ...addresses,
    ...[...new Set([...lent, ...listed])].flatMap((buffer) =>
      addresses.some((each) => each.cells && each.buffer === buffer) ? [] : { buffer, ...found },
    ),
  ];
  if (all.some(({ pushOffset, isKept }: StepAddress) => pushOffset === undefined || isKept)) return all;
  throw new ScoriaError({
    message: "the shader follows addresses that it reads from a buffer, and no buffer holds any",
    help: 'give that buffer the type u64 and "addresses": { "0": "NAME" }',
  });
}

/** Whether the step may write a buffer that holds addresses, or follow one that only a shader put there. */
export function leavesAddresses(
  { storesAddresses, foundAddresses }: Reflection,
  addresses: readonly StepAddress[],
  writes: readonly string[],
): boolean {
  const holders = addresses.flatMap(({ cells }) => cells?.buffer ?? []);
  return (
    storesAddresses ||
    (!!foundAddresses && holders.length === 0) ||
    holders.some((name) => writes.includes(name))
  );
}
