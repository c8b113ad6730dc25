// A `__device__` or `__constant__` variable is one for all threads, but a WebAssembly variable is each invocation's own.
// So such a variable is either a constant, or else a buffer that the step binds to its name.
import { type Diagnostic, ScoriaError } from "../../../protocol/diagnostic.ts";
import { SEGMENTS } from "../clang/shared-variables.ts";
import type { Declaration, Declarator } from "./declarations.ts";
import { DEVICE_MEMORY } from "./device-code.ts";
import { statementAt } from "./dialect.ts";
import { closerOf, listAt, type Token } from "./tokens.ts";

function isDeviceVariable({ kind, words }: Declaration): boolean {
  return kind === "variable" && !words.has("__shared__") && DEVICE_MEMORY.some((word) => words.has(word));
}

/** `const float *table` is a variable, and `const float table[]` is not. */
function isConstant({ words, tokens, declarators }: Declaration): boolean {
  const before = tokens.slice(0, tokens.indexOf(declarators[0]?.name ?? tokens[0]!)).map(({ word }) => word);
  return words.has("constexpr") || before.lastIndexOf("const") > before.lastIndexOf("*");
}

/** Refuses a binding that names no variable which a buffer could stand for. */
export function checkBound(
  declarations: readonly Declaration[],
  bound: readonly string[],
  file: string,
): void {
  const names = declarations
    .filter((declaration) => isDeviceVariable(declaration) && !isConstant(declaration))
    .flatMap(({ declarators }) => declarators.map(({ name }) => name.word));
  const stray = bound.find((name) => !names.includes(name));
  if (stray === undefined) return;
  throw new ScoriaError({
    file,
    message: `"bindings" names "${stray}", which is not a __constant__ or __device__ variable that can change`,
    help: names.length > 0 ? `this file has ${[...new Set(names)].join(", ")}` : 'remove it from "bindings"',
  });
}

/**
 * Whether it is a `__device__` variable that could do without a buffer, because it has a value that nothing changes.
 * The compiler tells whether this kernel does, as it is first built as a constant. `elsewhere` is the rest of the file.
 */
export function mayBeReadOnly(
  declaration: Declaration,
  bound: readonly string[],
  elsewhere: readonly Token[],
): boolean {
  const isOnlyRead = ({ name, last }: Declarator): boolean =>
    elsewhere.every(({ word }, index) => word !== name.word || isPlainRead(elsewhere, index, last !== name));
  return (
    isDeviceVariable(declaration) &&
    !declaration.words.has("__constant__") &&
    !isConstant(declaration) &&
    declaration.declarators.every(
      (each) => each.hasValue && !bound.includes(each.name.word) && isOnlyRead(each),
    )
  );
}

/** Whether the variable at `index` is surely not assigned, stepped, pointed to or passed to a function. */
function isPlainRead(tokens: readonly Token[], index: number, isArray: boolean): boolean {
  const wordsAt = (start: number, count: number): string =>
    tokens
      .slice(Math.max(0, start), start + count)
      .map(({ word }) => word)
      .join("");
  let end = index + 1;
  while (/^[[.]$/.test(wordsAt(end, 1))) end = wordsAt(end, 1) === "." ? end + 2 : closerOf(tokens, end) + 1;
  const [before, after] = [wordsAt(index - 2, 2), wordsAt(end, 3)];
  const isArgument = /(\w\(|,)$/.test(before) && /^[,)]/.test(after);
  const isChanged = /(&|\+\+|--)$/.test(before) || /^(([-+*/%&|^]|<<|>>)?=(?!=)|\+\+|--)/.test(after);
  return !isArgument && !isChanged && !(isArray && end === index + 1);
}

/** Marks the variables that are buffers, and makes those in `readOnly` constants. */
export function placeVariables(
  declarations: readonly Declaration[],
  bound: readonly string[],
  readOnly: readonly Declaration[],
): void {
  for (const declaration of declarations.filter((each) => isDeviceVariable(each) && !isConstant(each))) {
    const { words, tokens, declarators } = declaration;
    const qualifier = tokens.find(({ word }) => DEVICE_MEMORY.includes(word))!;
    qualifier.text = readOnly.includes(declaration) ? "constexpr" : "";
    for (const { name, last, hasValue } of declarators) {
      const isFixed = readOnly.includes(declaration) || (hasValue && words.has("__constant__"));
      last.text = last.word;
      if (!isFixed || bound.includes(name.word))
        last.text += ` __attribute__((used, section("${SEGMENTS.buffer}${name.word}")))`;
    }
  }
}

/** A buffer brings its own contents, which may not be what the source says. */
export function warnOfUnusedValues(
  declarations: readonly Declaration[],
  bound: readonly string[],
): Diagnostic[] {
  return declarations
    .filter((declaration) => isDeviceVariable(declaration) && !declaration.words.has("__constant__"))
    .filter(({ tokens }) => {
      const value = tokens.slice(tokens.findIndex(({ word }) => word === "=" || word === "{"));
      return value.some(({ word }) => !/^([={},;]|0[.0]*[ufl]*|false|nullptr)$/i.test(word));
    })
    .flatMap(({ declarators }) =>
      declarators.filter(({ name, hasValue }) => hasValue && bound.includes(name.word)),
    )
    .map(({ name }) => ({
      ...name.place,
      severity: "warning",
      message: `"${name.word}" starts as its buffer's contents, and not as the value given here`,
      help: 'give the buffer that value with "init"',
    }));
}

/** Host code never runs, so a `__constant__` variable that it would overwrite keeps the value that it was declared with. */
export function warnOfHostValues(
  declarations: readonly Declaration[],
  bound: readonly string[],
  file: readonly Token[],
): Diagnostic[] {
  const overwritten = file.flatMap(({ word }, index) =>
    /^cudaMemcpyToSymbol(Async)?$/.test(word) && file[index + 1]?.word === "("
      ? (listAt(file, index + 1)[0] ?? []).map((each) => each.word.replaceAll('"', ""))
      : [],
  );
  return declarations
    .filter((declaration) => declaration.words.has("__constant__") && !isConstant(declaration))
    .flatMap(({ declarators }) => declarators)
    .filter(({ name, hasValue }) => hasValue && overwritten.includes(name.word) && !bound.includes(name.word))
    .map(({ name }) => ({
      ...name.place,
      severity: "warning",
      message: `"${name.word}" keeps the value given here, since the host's cudaMemcpyToSymbol does not run`,
      help: `to give it another, add "bindings": { "${name.word}": "BUFFER" } to the step`,
    }));
}

/** A binding would give such a variable's own bytes, and not what it points to. */
export function findPointerVariables(
  declarations: readonly Declaration[],
  bound: readonly string[],
): Diagnostic[] {
  return declarations.filter(isDeviceVariable).flatMap(({ tokens, declarators }) =>
    declarators
      .filter(({ name }) => {
        const before = tokens.slice(0, tokens.indexOf(name));
        const last = before.findLast(({ word }) => !/^(const|volatile|__restrict(__)?)$/.test(word));
        return last?.word === "*" && bound.includes(name.word);
      })
      .map(({ name }) => ({
        ...name.place,
        message: `"${name.word}" is a pointer that all threads share, which a buffer cannot hold`,
        help: "declare it as an array and bind that, or pass it as an argument",
      })),
  );
}

/** In CUDA a function's `static` variable is shared by all threads, and it has no name that a step could bind. */
export function findStaticLocals(declarations: readonly Declaration[]): Diagnostic[] {
  return declarations.flatMap(({ kind, tokens, members }) => {
    if (kind !== "function") return findStaticLocals(members);
    const body = tokens.findIndex(({ word }) => word === "{");
    const isVariable = ({ word, text }: Token, index: number): boolean =>
      body >= 0 &&
      index > body &&
      word === "static" &&
      text !== "" &&
      !statementAt(tokens, index).some((each) => /^(__shared__|const|constexpr)$/.test(each.word));
    return tokens.filter(isVariable).map(({ place }) => ({
      ...place,
      message: "a static variable in a function, which all threads would share, is not supported",
      help: 'make it const; or make it a __device__ variable outside the function, and give it a buffer in "bindings"',
    }));
  });
}
