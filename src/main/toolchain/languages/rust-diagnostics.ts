import { dirname, resolve } from "node:path";
import type { Diagnostic } from "../../../protocol/diagnostic.ts";
import type { Source } from "../base/types.ts";

/** The parts of rustc's `--error-format=json` that are used. */
interface Message {
  readonly message: string;
  readonly level: string;
  readonly spans: readonly Span[];
  readonly children: readonly Message[];
}

interface Span {
  readonly file_name: string;
  readonly line_start: number;
  /** In code points. */
  readonly column_start: number;
  readonly is_primary: boolean;
  readonly label: string | null;
  readonly expansion: { readonly span: Span } | null;
}

export function readRustDiagnostics(output: string, { path, text }: Source): Diagnostic[] {
  const lines = text.split("\n");
  return output.split("\n").flatMap((json): Diagnostic[] => {
    const parsed = parseMessage(json);
    if (!parsed) return [];
    const { message, level, spans, children } = parsed;
    const primary = spans.find((span) => span.is_primary);
    const isWarning = level === "warning";
    // The rest are summaries, and remarks on Scoria's own flags.
    if (isWarning ? !primary : level !== "error" || message.startsWith("aborting due to")) return [];
    const notes = (kind: string): string[] =>
      children.filter((child) => child.level === kind).map((child) => child.message);
    return [
      {
        ...(primary ? placeOfSpan(primary, path, lines) : { file: path }),
        severity: isWarning ? "warning" : "error",
        message: primary?.label ? `${message}: ${primary.label}` : message,
        details: isWarning ? [] : notes("note").filter((note) => !note.includes('"-flavor"')),
        help: notes("help")[0],
      },
    ];
  });
}

function parseMessage(json: string): Message | undefined {
  try {
    return json.startsWith("{") ? (JSON.parse(json) as Message) : undefined;
  } catch {
    return undefined;
  }
}

/** An error inside a macro is shown where the macro is used. */
function placeOfSpan(span: Span, path: string, lines: readonly string[]): Partial<Diagnostic> {
  while (span.file_name !== "<anon>" && span.expansion) span = span.expansion.span;
  const { file_name: name, line_start: line, column_start: column } = span;
  if (name !== "<anon>") return { file: resolve(dirname(path), name), line, column };
  const text = lines[line - 1];
  // Past the user's text lies what Scoria added, where an unclosed bracket is noticed.
  if (text === undefined) return { file: path, line: lines.length };
  return { file: path, line, column: [...text].slice(0, column - 1).join("").length + 1 };
}
