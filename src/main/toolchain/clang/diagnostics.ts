import { basename } from "node:path";
import { dirname, resolve } from "node:path";
import type { Diagnostic, Place } from "../../../protocol/diagnostic.ts";
import { TextPositions } from "../base/text-positions.ts";
import type { Source } from "../base/types.ts";

const MOST_NOTES = 4;

const MESSAGE =
  /^(?:In file included from (.+?):(\d+):|(.+?):(\d+):(\d+): (?:fatal )?(error|warning|note): (.*))$/gm;

interface Message {
  readonly place: Place;
  readonly text: string;
}

interface Report extends Message {
  readonly severity: "error" | "warning";
  readonly notes: Message[];
  /** The lines that include its file, outermost first. */
  readonly includers: readonly Place[];
}

/** clang's messages. One inside a library's header is moved to the user's line that led there. */
export function readDiagnostics(
  output: string,
  source: Source,
  isLibrary: (file: string) => boolean,
): Diagnostic[] {
  const isUsers = ({ file = "" }: Place): boolean => !isLibrary(file) && !file.endsWith(">");
  const describe = ({ place, text }: Message): string =>
    `line ${place.line} of ${basename(place.file ?? "")}: ${text}`;
  return readReports(output, source).map(({ place, text, severity, notes, includers }) => {
    const usersNotes = notes.filter((note) => isUsers(note.place));
    const cause = isUsers(place) ? place : (usersNotes[0]?.place ?? includers.findLast(isUsers) ?? place);
    const shown = cause === place ? notes : [{ place, text: "it was found here" }, ...usersNotes];
    const details = shown.filter((note) => !note.place.file?.endsWith(">")).slice(0, MOST_NOTES);
    return { ...cause, severity, message: text, details: details.map(describe), help: helpFor(text) };
  });
}

function readReports(output: string, { path, text }: Source): Report[] {
  const positions = new TextPositions(text);
  const placeOf = (name: string, line: number, column: number): Place =>
    name === "<stdin>"
      ? { file: path, ...positions.at(positions.offsetOf(line, column)) }
      : { file: resolve(dirname(path), name), line, column };
  const reports: Report[] = [];
  // clang does not repeat a chain of includes, so the last one stands until another starts.
  let includers: Place[] = [];
  let inChain = false;
  for (const match of output.matchAll(MESSAGE)) {
    const [, includer, includedAt, name = "", line, column, severity, message = ""] = match;
    if (includer) includers = [...(inChain ? includers : []), placeOf(includer, Number(includedAt), 1)];
    inChain = includer !== undefined;
    if (inChain) continue;
    const found = { place: placeOf(name, Number(line), Number(column)), text: message };
    if (severity === "note") reports.at(-1)?.notes.push(found);
    else
      reports.push({ ...found, severity: severity === "error" ? "error" : "warning", notes: [], includers });
  }
  return reports;
}

const HELP: readonly (readonly [message: RegExp, help: string])[] = [
  [/(function|identifier) 'spv_\w+'/, "check the name in scoria.h, which the kernel must #include"],
  [/(implicit(ly)? decla\w+( of)?|undeclared)( library)? function/, "include the header that declares it"],
  [
    /'(pthread|omp|sys\/\w+|windows|\w+intrin)\.h' file not found|<\w+> is not supported/,
    "a kernel has no operating system, threads or processor of its own: leave this part out",
  ],
];

function helpFor(message: string): string | undefined {
  return HELP.find(([pattern]) => pattern.test(message))?.[1];
}

/** The linker's messages. They have no lines, so each is placed where the kernel first has the name. */
export function undefinedSymbols(output: string, { path, text }: Source): Diagnostic[] {
  const names = new Set(Array.from(output.matchAll(/undefined symbol: (.+)/g), ([, name = ""]) => name));
  return [...names].map((name) => {
    const word = /(\w+)(?:[(<].*)?$/.exec(name)?.[1];
    const use = word ? text.search(new RegExp(`\\b${word}\\b`)) : -1;
    return {
      file: path,
      ...(use < 0 ? {} : new TextPositions(text).at(use)),
      message: `"${name}" is used but never defined`,
      help: "a kernel is one file with what it includes: #include the source file that defines it",
    };
  });
}
