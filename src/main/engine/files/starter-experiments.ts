// The experiments that go with the kernels in resources/starters. Each is described once, and fitted to the way
// that a language takes its buffers and sizes.
import { isShaderLanguage } from "../../../protocol/source.ts";
import type { StarterLanguage, StartingPoint } from "../../../protocol/starters.ts";
import { formatExperiment } from "../../../experiment/format.ts";
import { EXPERIMENT_VERSION } from "../../../experiment/schema.ts";
import type { Experiment, Step, StepArgument } from "../../../experiment/schema.ts";

export interface StarterNames {
  readonly kernel: string;
  /** The picture that the image filter starts from. */
  readonly picture: string;
}

const GROUP = 64;

const slider = (value: number, most: number, step: number): StepArgument => ({
  value,
  range: [0, most],
  step,
});

/** The keys that give a kernel its buffers. `sizes` are left out for a shader, which can ask for them. */
function passing(
  language: StarterLanguage,
  buffers: readonly string[],
  sizes: readonly StepArgument[],
  others: readonly StepArgument[],
): { args?: StepArgument[]; bindings?: Record<string, string> } {
  if (isShaderLanguage(language)) {
    const bindings = Object.fromEntries(buffers.map((name, index) => [`0:${index}`, name]));
    return others.length > 0 ? { args: [...others], bindings } : { bindings };
  }
  const pointers = language === "rust" ? buffers.flatMap((name) => [name, { length: name }]) : buffers;
  return { args: [...pointers, ...sizes, ...others] };
}

/** CUDA kernels check their index against a count by custom. The others need not. */
const guard = (language: StarterLanguage, buffer: string): StepArgument[] =>
  language === "cuda" ? [{ length: buffer }] : [];

const EXPERIMENTS: Readonly<
  Record<StartingPoint, (language: StarterLanguage, names: StarterNames) => Omit<Experiment, "version">>
> = {
  map: (language, { kernel }) => ({
    show: "output",
    buffers: {
      input: { type: "f32", length: 1024, init: { range: [-4, 0.0078125] } },
      output: { like: "input" },
    },
    steps: [
      {
        kernel,
        threads: { of: "input" },
        ...passing(language, ["input", "output"], guard(language, "input"), [slider(2, 10, 0.1)]),
      },
    ],
  }),

  filter: (language, { kernel, picture }) => ({
    show: "output",
    buffers: {
      input: { type: "rgba8", file: picture },
      // Devices may round a colour that was a float either way.
      output: { like: "input", ...(isShaderLanguage(language) && { tolerance: { absolute: 1 } }) },
    },
    steps: [
      {
        kernel,
        threads: { of: "input" },
        ...(!isShaderLanguage(language) && { workgroup: [8, 8] }),
        ...passing(
          language,
          ["input", "output"],
          [{ width: "input" }, { height: "input" }],
          [slider(2, 12, 1)],
        ),
      },
    ],
  }),

  reduce(language, { kernel }) {
    const declaresNoShared = ["rust", "assemblyscript", "wat"].includes(language);
    const pass = (name: string, from: string, to: string, groups: number): Step => ({
      name,
      kernel,
      threads: [groups * GROUP],
      ...passing(
        language,
        [from, to],
        language === "rust" ? [] : [{ length: from }],
        declaresNoShared ? [{ shared: 4 * GROUP }] : [],
      ),
    });
    return {
      show: "total",
      buffers: {
        input: { type: "f32", length: 65536, init: { random: [0, 1], seed: 1 } },
        sums: { type: "f32", length: GROUP },
        total: { type: "f32", length: 1 },
      },
      steps: [pass("each group", "input", "sums", GROUP), pass("their sums", "sums", "total", 1)],
    };
  },

  simulate: (language, { kernel }) => ({
    show: "particles",
    buffers: {
      particles: {
        type: { struct: "float x, y, vx, vy;" },
        length: 1024,
        init: { random: [-1, 1], seed: 1 },
        // A device may fuse a multiply and an add, which shows in values that are near zero.
        tolerance: { absolute: 0.001 },
      },
    },
    steps: [
      {
        kernel,
        threads: { of: "particles" },
        ...passing(language, ["particles"], guard(language, "particles"), [0.01, slider(3, 10, 0.1)]),
        repeat: 60,
      },
    ],
  }),
};

/** The text of a starting point's experiment file. */
export function starterExperiment(
  start: StartingPoint,
  language: StarterLanguage,
  names: StarterNames,
): string {
  return formatExperiment({ version: EXPERIMENT_VERSION, ...EXPERIMENTS[start](language, names) });
}
