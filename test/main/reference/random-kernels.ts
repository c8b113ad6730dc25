import { byteSize, packValues } from "../../../scripts/conformance/bits.ts";
import type { Random } from "../../../scripts/differential/random.ts";
import type { makeTrial } from "../../../scripts/differential/trial.ts";

/** These modules share nothing, so barriers anywhere, even among operands, must change nothing. */
export function withBarriers(text: string, random: Random) {
  return text
    .replace("(module", '(module (import "spv" "barrier" (func $barrier))')
    .replace(/\(local\.get [^()]+\)/g, (read) => (random.chance(0.1) ? `${read} (call $barrier)` : read));
}

/** The buffers and options that run a random module once for each of its rows. */
export function launchOf(trial: ReturnType<typeof makeTrial>) {
  const { program, rows, input, output } = trial;
  const { params, results } = program.signature;
  const buffers: Record<string, Uint8Array> = { input, output };
  params.forEach(
    (type, index) =>
      (buffers[`argument${index}`] = packValues(
        type,
        rows.map((row) => row[index]),
      )),
  );
  results.forEach(
    (type, index) => (buffers[`result${index}`] = new Uint8Array(rows.length * byteSize(type))),
  );
  const sizes = Object.entries(buffers).map(([name, { byteLength }]) => [
    name,
    { byteLength, element: "raw" },
  ]);
  const pointers = program.features.pointers ? ["input", "output"] : [];
  const options = {
    ...trial.options,
    args: [
      ...params.map((_, index) => ({ kind: "each", buffer: `argument${index}` }) as const),
      ...pointers.map((buffer) => ({ kind: "pointer", buffer }) as const),
    ],
    results: results.map((_, index) => `result${index}`),
    launch: { threads: [rows.length, 1, 1] as const, buffers: Object.fromEntries(sizes) },
  };
  return { buffers, options };
}
