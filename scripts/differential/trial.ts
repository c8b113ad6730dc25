import type { CompileOptions } from "../../src/compiler/base/options.ts";
import type { Target } from "../../src/compiler/base/target.ts";
import { FORCED, type Forced } from "../conformance/forcing.ts";
import type { Mapping } from "../conformance/mapped-kernel.ts";
import { generateProgram, type Program } from "./generator/module.ts";
import { INPUT_BYTES } from "./generator/scope.ts";
import { Random } from "./random.ts";
import { randomBits } from "./values.ts";

/** Everything that one seed decides. */
export interface Trial {
  readonly program: Program;
  /** The arguments of each invocation. */
  readonly rows: readonly (readonly bigint[])[];
  readonly promised?: Mapping["promised"];
  /** The buffers' contents before the run. */
  readonly input: Uint8Array;
  readonly output: Uint8Array;
  readonly options: CompileOptions;
  /** Device features that are hidden from the compiler, to exercise its fallbacks. */
  readonly withheld: Partial<Target>;
}

export function makeTrial(seed: number, force: Forced = "nothing"): Trial {
  const random = new Random(seed);
  const program = generateProgram(random, random.pick([10, 15, 20, 30, 45]));
  const rows = random.list(random.pick([19, 32]), () =>
    program.signature.params.map((type) =>
      type === "i32" && program.features.counting && random.chance(0.7)
        ? BigInt(random.below(14))
        : randomBits(random, type),
    ),
  );
  const bytes = (length: number): Uint8Array => Uint8Array.from(random.list(length, () => random.below(256)));
  const trial: Trial = {
    program,
    rows,
    input: bytes(INPUT_BYTES),
    output: bytes(rows.length * program.features.slice),
    options: {
      ...FORCED[force],
      entry: "main",
      floats: "exact",
      checks: random.chance(0.8),
      workgroup: [random.pick([4, 8, 64]), 1, 1],
      bindings: program.features.imports ? { "0:0": "input", "0:1": "output" } : {},
    },
    withheld: random.chance(0.2)
      ? { int64: false, float64: false, int64Atomics: false, storage8: false, storage16: false }
      : {},
  };
  return random.chance(0.25) ? withPromise(trial, random) : trial;
}

/** Gives every invocation the same value for one i32 parameter, and promises it to the compiler. */
function withPromise(trial: Trial, random: Random): Trial {
  const { program, rows } = trial;
  const parameter = random.pick(program.signature.params.flatMap((type, at) => (type === "i32" ? at : [])));
  const bits = random.pick(rows)[parameter]!;
  return {
    ...trial,
    rows: rows.map((row) => row.with(parameter, bits)),
    promised: { parameter, value: Number(bits) },
  };
}
