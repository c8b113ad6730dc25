import { layoutOf } from "../../../experiment/data/element-type.ts";
import { NUMBER_FORMATS, viewOf } from "../../../experiment/data/number-types.ts";
import { formatValue } from "../../../experiment/data/values.ts";
import type { BuildComparison } from "../../../protocol/debug.ts";
import type { DebugInput, KernelCode } from "../code/inputs.ts";
import { probedProgram } from "../code/programs.ts";
import { Machine, withMachine } from "../replay/machine.ts";

interface Result {
  readonly buffers: DebugInput["buffers"];
  readonly traps: number;
  readonly waits: boolean;
}

const CAUSES = "undefined behaviour, such as an unset variable or a signed overflow, or a race";

/** Runs both builds for what a session runs: an invocation, or its workgroup. */
export function compareBuilds(input: DebugInput, invocation: number): BuildComparison {
  const run = (code: KernelCode): Result =>
    withMachine(new Machine(probedProgram(code, input), input), (machine) => {
      machine.runAlone(invocation);
      const { launch, probed } = machine;
      const traps = launch.setting.traps.list().reduce((sum, { count }) => sum + count, 0);
      return {
        buffers: { ...input.buffers, ...launch.changedBuffers() },
        traps,
        waits: probed.program.waits,
      };
    });
  const [debug, optimised] = [run(input.debugged), run(input.optimised)];
  const subject = `${debug.waits ? "the workgroup of " : ""}invocation ${invocation}`;
  const difference =
    debug.traps === optimised.traps
      ? Object.keys(input.buffers).flatMap((name) => firstDifference(input, name, debug, optimised) ?? [])[0]
      : `the ${debug.traps > optimised.traps ? "debug" : "optimised"} build traps where the other does not`;
  const message = difference
    ? `the debug build differs from the optimised one for ${subject}: ${difference}. Look for ${CAUSES}`
    : `the debug build gives the same result as the optimised one for ${subject}`;
  return { differs: difference !== undefined, message };
}

/** Padding is passed over, and one NaN is as good as another. */
function firstDifference(
  { types }: DebugInput,
  name: string,
  ...results: [Result, Result]
): string | undefined {
  const [left, right] = results.map(({ buffers }) => buffers[name]!) as [Uint8Array, Uint8Array];
  if (Buffer.compare(left, right) === 0) return undefined;
  const { stride, fields } = layoutOf(types[name]!);
  for (let byte = 0; byte < left.length; byte++) {
    if (left[byte] === right[byte]) continue;
    const index = Math.floor(byte / stride);
    for (const { name: field, type, offset } of fields) {
      const [debug, optimised] = [left, right].map((bytes) =>
        formatValue(NUMBER_FORMATS[type].read(viewOf(bytes), index * stride + offset), type),
      );
      if (debug !== optimised)
        return `${name}[${index}]${field && `.${field}`} is ${debug}, and ${optimised} when optimised`;
    }
  }
  return undefined;
}
