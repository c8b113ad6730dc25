import { findInconsistencies } from "./consistency.ts";
import { lineAndColumn, nearestNode, parseJsonText } from "./json-text.ts";
import type { TextProblem } from "./json-text.ts";
import { LIMITS } from "./limits.ts";
import { EXPLAINING, explainIssues, explainNestedGroups } from "./schema-problems.ts";
import type { PathProblem } from "./schema-problems.ts";
import { EXPERIMENT_VERSION, experimentSchema } from "./schema.ts";
import type { Experiment } from "./schema.ts";
import type { JsonPath } from "./steps.ts";

/** A position in an experiment's text. Lines and columns count from 1. */
interface TextPosition {
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
}

export interface ExperimentProblem extends TextProblem, TextPosition {}

export interface ParsedExperiment {
  /** Present when the text fits the schema, so forms can show it. It can run only if `problems` is empty. */
  readonly experiment?: Experiment;
  readonly problems: readonly ExperimentProblem[];
  /** Where a value is in the text. */
  placeOf(path: JsonPath): TextPosition;
}

const MOST_PROBLEMS = 20;

/** Parses and checks an experiment's text. It returns problems instead of throwing, and labels them with `file`. */
export function parseExperiment(text: string, file?: string): ParsedExperiment {
  const placeAt = (offset: number): TextPosition => ({ file, ...lineAndColumn(text, offset) });
  const report = (problem: TextProblem): ExperimentProblem => ({ ...placeAt(problem.offset), ...problem });
  const tooLong = `the experiment is larger than the limit of ${LIMITS.experimentBytes / 2 ** 20} MiB`;
  const { root, value, problems } =
    text.length > LIMITS.experimentBytes
      ? {
          problems: [
            { message: tooLong, help: 'move long lists of values to a "file"', offset: 0, length: 0 },
          ],
        }
      : parseJsonText(text);
  if (!root || problems.length > 0) {
    return { problems: problems.slice(0, MOST_PROBLEMS).map(report), placeOf: () => ({ file }) };
  }

  const checked = checkExperiment(value);
  return {
    experiment: checked.experiment,
    problems: checked.problems.map(({ path, atKey, message, help }) => {
      const { offset, length } = nearestNode(root, path, atKey);
      return report({ message, help, offset, length });
    }),
    placeOf: (path) => placeAt(nearestNode(root, path).offset),
  };
}

/** Checks an experiment that is already an object. */
export function checkExperiment(value: unknown): { experiment?: Experiment; problems: PathProblem[] } {
  const version = (value as { version?: unknown } | null | undefined)?.version;
  if (typeof version === "number" && version > EXPERIMENT_VERSION) {
    const message = `this file is version ${version}, and this Scoria reads up to version ${EXPERIMENT_VERSION}`;
    return {
      problems: [{ path: ["version"], message, help: "it was saved by a newer Scoria; update to open it" }],
    };
  }
  const { data: experiment, error } = experimentSchema.safeParse(value, EXPLAINING);
  if (error) {
    const problems = explainIssues(error.issues.slice(0, MOST_PROBLEMS));
    return { problems: explainNestedGroups(problems).slice(0, MOST_PROBLEMS) };
  }
  const problems: PathProblem[] = [];
  for (const problem of findInconsistencies(experiment)) {
    if (problems.push(problem) === MOST_PROBLEMS) break;
  }
  return { experiment, problems };
}
