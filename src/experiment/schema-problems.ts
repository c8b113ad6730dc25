import type * as z from "zod";
import { suggestWord } from "./closest-word.ts";
import type { JsonPath } from "./steps.ts";

export interface PathProblem {
  readonly path: JsonPath;
  /** The fault is in the property's name, not its value. */
  readonly atKey?: boolean;
  readonly message: string;
  readonly help?: string;
}

type Issue = z.core.$ZodIssue;

const TYPE_NAMES: Readonly<Record<string, string>> = {
  int: "a whole number",
  number: "a number",
  string: "text in quotes",
  boolean: "true or false",
  array: "a list in [ ]",
  tuple: "a list in [ ]",
  object: "an object in { }",
  record: "an object in { }",
};

/** Parse options that keep what `explainIssues` needs: each input, and the keys that an object allows. */
export const EXPLAINING: z.core.ParseContext<Issue> = {
  reportInput: true,
  error: (issue) => {
    if (issue.code !== "unrecognized_keys") return undefined;
    return Object.keys((issue.inst as z.ZodObject).shape).join(" ");
  },
};

/** Rewrites Zod's issues as messages for users. */
export function explainIssues(issues: readonly Issue[], base: JsonPath = []): PathProblem[] {
  return issues.flatMap((issue) => explain(issue, [...base, ...(issue.path as JsonPath)]));
}

/** To the schema, a group in a group is a step with the wrong keys. This names the real fault. */
export function explainNestedGroups(problems: PathProblem[]): PathProblem[] {
  const nested = problems.find(({ path }) => /^steps\[\d+]\.steps\[\d+]\.steps$/.test(formatPath(path)));
  if (!nested) return problems;
  const help = 'give each inner step a "repeat" of its own, or list the inner steps as often as they run';
  return [{ ...nested, message: "a group cannot hold another group", help }];
}

export function formatPath(path: JsonPath): string {
  const parts = path.map((part) => (typeof part === "number" ? `[${part}]` : `.${part}`));
  return parts.join("").replace(/^\./, "") || "the experiment";
}

function explain(issue: Issue, path: JsonPath): PathProblem[] {
  const subject = formatPath(path);
  if (issue.input === undefined && typeof path.at(-1) === "string") {
    return [{ path, message: `${formatPath(path.slice(0, -1))} needs "${path.at(-1)}"` }];
  }
  switch (issue.code) {
    case "unrecognized_keys":
      return issue.keys.map((key) => ({
        path: [...path, key],
        atKey: true,
        message: `unknown key "${key}" in ${subject}`,
        help: suggestWord(key, issue.message.split(" ")),
      }));
    case "invalid_key": {
      const message = `bad name ${JSON.stringify(path.at(-1))}: ${issue.issues[0]?.message}`;
      return [{ path, atKey: true, message }];
    }
    case "invalid_union": {
      if (issue.discriminator === undefined) return explainUnion(issue.errors, issue.input, path);
      // One key chooses the form, as an axis's "vary" does, and it names none.
      const input: unknown = Object(issue.input)[issue.discriminator];
      const values: string[] = Object(issue).options;
      return explainIssues([{ code: "invalid_value", input, values, path: [], message: "" }], path);
    }
    case "invalid_type": {
      const isQuoted =
        typeof issue.input === "string" &&
        (issue.expected === "boolean" ? /^(true|false)$/ : /^-?\d[\d.e+-]*$/i).test(issue.input) &&
        ["int", "number", "boolean"].includes(issue.expected);
      const wanted = TYPE_NAMES[issue.expected] ?? issue.expected;
      return [{ path, message: `${subject} must be ${wanted}${isQuoted ? ", without quotes" : ""}` }];
    }
    case "invalid_value": {
      const given = JSON.stringify(issue.input).slice(0, 80);
      const [only, ...others] = issue.values;
      if (typeof only === "number" && others.length === 0) {
        const quotes = typeof issue.input === "string" ? ", without quotes" : "";
        return [{ path, message: `${subject} must be the number ${only}${quotes}` }];
      }
      const help = suggestWord(String(issue.input), issue.values.map(String));
      return [{ path, message: `${subject} cannot be ${given}`, help }];
    }
    case "too_small":
      return [{ path, message: bound(subject, issue, issue.inclusive ? "at least" : "over", issue.minimum) }];
    case "too_big":
      return [{ path, message: bound(subject, issue, "at most", issue.maximum) }];
    default:
      return [{ path, message: `${subject}: ${issue.message}` }];
  }
}

function bound(
  subject: string,
  { origin }: { origin: string },
  side: string,
  limit: number | bigint,
): string {
  const unit = origin === "array" ? "item" : origin === "string" ? "character" : undefined;
  if (!unit) return `${subject} must be ${side} ${limit}`;
  return `${subject} must have ${side} ${limit} ${unit}${limit === 1 ? "" : "s"}`;
}

/** Explains a failed union by the one alternative that the user most likely meant. */
function explainUnion(forms: readonly Issue[][], input: unknown, path: JsonPath): PathProblem[] {
  const isObject = typeof input === "object" && input !== null && !Array.isArray(input);
  const wrongKind = (issue: Issue): boolean =>
    issue.path.length === 0 &&
    (issue.code === "invalid_type" || (issue.code === "invalid_value" && typeof input !== "string"));
  const unknownKeys = (form: readonly Issue[]): number =>
    form.flatMap((issue) => (issue.code === "unrecognized_keys" && !issue.path.length ? issue.keys : []))
      .length;
  const candidates = forms.filter((form) => !form.some(wrongKind));
  const [best] = candidates.toSorted((a, b) => unknownKeys(a) - unknownKeys(b));
  if (!best) {
    const kinds = forms.flat().map((issue) => (issue.code === "invalid_type" ? issue.expected : "string"));
    // A bare number where a list comes first is that list with its brackets forgotten.
    const meant = typeof input === "number" && kinds[0] === "array" ? ["array"] : kinds;
    const names = new Set(meant.map((kind) => TYPE_NAMES[kind] ?? kind));
    return [{ path, message: `${formatPath(path)} must be ${[...names].join(", or ")}` }];
  }
  if (isObject && candidates.length > 1 && unknownKeys(best) === Object.keys(input).length) {
    const keys = candidates.flatMap((form) => form.find((issue) => issue.input === undefined)?.path[0] ?? []);
    const listed = keys.map((key) => `"${String(key)}"`).join(", ");
    return [{ path, message: `${formatPath(path)} needs one of the keys ${listed}` }];
  }
  return explainIssues(best, path);
}
