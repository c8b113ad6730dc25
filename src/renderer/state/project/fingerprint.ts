// Decides whether a result is out of date. A fingerprint holds just what a kind of result depends on, so
// comments, layout, titles and slider ranges can change without outdating anything.
import type { Experiment, KernelStep, StepArgument } from "../../../experiment/schema.ts";
import { bufferUses, DEFAULT_WORKGROUP, kernelSteps } from "../../../experiment/steps.ts";
import { isShaderLanguage, languageOf } from "../../../protocol/source.ts";

export interface Fingerprints {
  /** For a profile or a race: the work that the device does. */
  readonly timing: string;
  /** For a run, which also shows the buffers by name and checks their contents. */
  readonly run: string;
  /** For a sweep, which also depends on its axes. */
  readonly sweep: string;
}

/** Each pattern matches a literal, in its first group, or else a comment or a run of spaces. */
const WAT_TOKENS = /("(?:\\.|[^"\\\n])*")|(?:;;.*|\(;[^]*?;\)|[ \t])+/g;
const C_TOKENS =
  /("(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|`[^`]*`)|(?:\/\/.*(?<!\\)$|\/\*[^]*?\*\/|[ \t])+/gm;

/** The pairs of characters between which a space matters: `a b`, `- -`, and `#define F (x)`. */
const WAT_JOINS = /^[^()\s]{2}$/;
const C_JOINS = /^(?:[\w.'"][\w.'"(]|[^\w\s()[\]{},;]{2})$/;

/** A kernel's source without comments or optional spaces. Every line of code stays on its line. */
export function stripComments(path: string, source: string): string {
  const [tokens, joins] = languageOf(path) === "wat" ? [WAT_TOKENS, WAT_JOINS] : [C_TOKENS, C_JOINS];
  const shrink = (match: string, literal: string | undefined, offset: number): string => {
    const neighbours = source.charAt(offset - 1) + source.charAt(offset + match.length);
    return literal ?? (match.replace(/[^\n]/g, "") || (joins.test(neighbours) ? " " : ""));
  };
  return source.replace(tokens, shrink).trimEnd();
}

/** `contentsOf` gives a text that stands for the contents of a file that the experiment names. */
export function fingerprintsOf(experiment: Experiment, contentsOf: (name: string) => string): Fingerprints {
  const used = kernelSteps(experiment).flatMap(({ step }) => bufferUses(step).map(({ name }) => name));
  const names = [...new Set([...used, ...Object.keys(experiment.buffers).sort()])];
  const positions = new Map(names.map((name, position) => [name, `#${position}`]));
  const buffers = names.map((name) => ({ ...experiment.buffers[name] }));

  const serialise = (part: unknown): string =>
    JSON.stringify(part, (key, value: unknown) => {
      if (typeof value === "string" && (key === "file" || key === "kernel")) return contentsOf(value);
      if (typeof value === "string") return key === "type" ? value : (positions.get(value) ?? value);
      if (typeof value !== "object" || value === null || Array.isArray(value))
        return Object.is(value, -0) ? "-0" : value;
      return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
    });

  const timing = serialise([
    experiment.pools,
    buffers.map((buffer) => ({ ...buffer, expect: undefined, tolerance: undefined })),
    experiment.steps.map((item) =>
      "steps" in item ? [item.repeat ?? 1, item.steps.map(withDefaults)] : withDefaults(item),
    ),
  ]);
  const checked =
    timing + serialise([experiment.tolerance, buffers.map(({ expect, tolerance }) => [expect, tolerance])]);
  return { timing, run: checked + JSON.stringify(names), sweep: checked + serialise(experiment.sweep ?? []) };
}

/** Writing out a default changes nothing, and neither does naming a step. */
function withDefaults(step: KernelStep): KernelStep {
  const isShader = isShaderLanguage(languageOf(step.kernel));
  const defaults = { floats: "device", checks: true, coarsen: 1, repeat: 1, defines: {} } as const;
  const workgroup = step.workgroup ?? (isShader ? undefined : [...DEFAULT_WORKGROUP]);
  return { ...defaults, ...step, workgroup, name: undefined, args: (step.args ?? []).map(withoutSlider) };
}

function withoutSlider(argument: StepArgument): StepArgument {
  if (typeof argument === "number") return { value: argument };
  if (typeof argument === "string" || !("value" in argument)) return argument;
  return { value: argument.value, constant: argument.constant || undefined };
}
