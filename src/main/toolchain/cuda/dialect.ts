// Turns the words of CUDA into C++ for WebAssembly, or refuses them.
import type { Diagnostic, Place } from "../../../protocol/diagnostic.ts";
import type { Defines } from "../../../protocol/source.ts";
import { SEGMENTS } from "../clang/shared-variables.ts";
import { splitDeclarations } from "./declarations.ts";
import { closerOf, erase, type Token } from "./tokens.ts";

const TEXTURES = "read or write a buffer through a pointer instead";

/** Each pattern is tried on a token with the two that follow it, joined by spaces. */
// prettier-ignore
const UNSUPPORTED: readonly (readonly [pattern: RegExp, what: string, help: string])[] = [
  [/^(tex([123]D|Cubemap)\w* [(<]|cudaTextureObject_t |texture <)/, "textures are", TEXTURES],
  [/^(surf([123]D|Cubemap)\w* [(<]|cudaSurfaceObject_t |surface <)/, "surfaces, like textures, are", TEXTURES],
  [/^(nvcuda|wmma) ::/, "tensor cores (wmma) are", "multiply the tiles with ordinary loops"],
  [/^(<<< |cuda(LaunchDevice|DeviceSynchronize) \()/, "dynamic parallelism, a launch from a kernel, is", "make the inner kernel a step of its own"],
  [/^(cub ::|thrust ::|cutlass ::|cute ::|cuda :: |curand(State\w*|_\w+) )/, "NVIDIA's libraries are", "put the code that the kernel needs in its own file"],
  [/^(malloc \(|new \w)/, "the device's heap (malloc and new) is", "use a local array, or pass a buffer"],
  [/^clock(64)? \( \)/, "the clock is", "time the kernel with scoria bench"],
];

/** What the program uses and Scoria lacks, once for each line. `declared` has the names that the user's files define. */
export function findUnsupported(tokens: readonly Token[], declared: ReadonlySet<string>): Diagnostic[] {
  const byLine = new Map<string, Diagnostic>();
  tokens.forEach(({ word, place }, index) => {
    if (declared.has(word) || /^(\.|->|operator)$/.test(tokens[index - 1]?.word ?? "")) return;
    const phrase = `${word} ${tokens[index + 1]?.word} ${tokens[index + 2]?.word}`;
    const [, what, help] = UNSUPPORTED.find(([pattern]) => pattern.test(phrase)) ?? [];
    const key = `${place.file}:${place.line}`;
    if (what && !byLine.has(key))
      byLine.set(key, { ...place, message: `${what} not supported: ${word}`, help });
  });
  return [...byLine.values()];
}

const PTX_SYMBOL = "__cuda_inline_ptx_";

/**
 * Replaces each `asm` statement by a call of a function that does not exist. The linker then names those that the kernel
 * really reaches, which `findInlinePtx` places.
 */
export function replaceInlinePtx(tokens: readonly Token[]): Place[] {
  const places: Place[] = [];
  tokens.forEach((token, index) => {
    if (!/^(asm|__asm|__asm__)$/.test(token.word)) return;
    const open = tokens.findIndex(({ word }, position) => position > index && word === "(");
    if (open < 0) return;
    // An empty statement only holds the optimiser back.
    const isEmpty = tokens[open + 1]?.word === '""' && !tokens[open + 2]?.word.startsWith('"');
    erase(tokens.slice(index, closerOf(tokens, open) + 1));
    if (isEmpty) return;
    const name = PTX_SYMBOL + places.push(token.place);
    token.text = `({ void ${name}(); ${name}(); })`;
  });
  return places;
}

export function findInlinePtx(linkerOutput: string, places: readonly Place[]): Diagnostic[] {
  return places
    .filter((_, index) => linkerOutput.includes(`${PTX_SYMBOL}${index + 1}(`))
    .map((place) => ({
      ...place,
      message: "inline PTX is not supported",
      help: "write the statement in C++, or with the intrinsics in docs/cuda.md",
    }));
}

const MEANINGLESS = /^(__device__|__host__|__constant__|__managed__|__noinline__|__grid_constant__)$/;
const WIDE_TYPES = /^(size_t|ssize_t|ptrdiff_t)$/;
const BUILTINS_OF_LONG = /^__builtin_((popcount|parity|clz|ctz|clrsb|ffs)l|[su](add|sub|mul)l_overflow)$/;
const COOPERATION = /sync|shfl|ballot|fence|volatile|cooperative_groups/;

/** Rewrites qualifiers, and gives `long` and `size_t` the 64 bits that they have in CUDA, where WebAssembly's have 32. */
export function translateWords(tokens: readonly Token[]): void {
  // `restrict` would let the optimiser keep a value that another thread changes across a barrier.
  const keepsRestrict = !tokens.some(({ word }) => COOPERATION.test(word));
  tokens.forEach((token, index) => {
    const { word } = token;
    const [before = "", after = ""] = [tokens[index - 1]?.word, tokens[index + 1]?.word];
    if (word === "__shared__") translateShared(tokens, index);
    else if (word === "__global__") token.text = "__attribute__((noinline))";
    else if (word === "__noinline__" && before === "(") return;
    else if (MEANINGLESS.test(word) || (/^__restrict(__)?$/.test(word) && !keepsRestrict)) token.text = "";
    else if (/^__(launch_bounds|maxnreg)__$/.test(word) && after === "(")
      erase(tokens.slice(index, closerOf(tokens, index + 1) + 1));
    else if (WIDE_TYPES.test(word)) token.text = `__cuda_${word}`;
    else if (BUILTINS_OF_LONG.test(word)) token.text = word.replace(/l(_overflow)?$/, "l$&");
    else if (word === "long" && after === "double") token.text = "";
    else if (word === "long" && !hasOtherLong(tokens, index)) token.text = "long long";
    else if (/^(0x[\da-f']+|\d[\db']*)(u?l|lu)$/i.test(word)) token.text = word.replace(/l/i, "LL");
    else if (/^[\d.].*l$/i.test(word) && /^0x.*p|^(?!0x).*[.e]/i.test(word)) token.text = word.slice(0, -1);
    else if (word === "printf" && after === "(")
      widenFormats(tokens.slice(index, closerOf(tokens, index + 1)));
  });
}

/**
 * The preprocessor leaves macros in `#pragma unroll`. A step's define is put in. Any other macro loses the hint, as does
 * a count of zero, which clang refuses.
 */
export function resolveUnrollCounts(tokens: readonly Token[], defines: Defines): void {
  const known = new Set(tokens.map(({ word }) => word));
  for (const token of tokens) {
    const written = /^#\s*pragma\s+unroll\b(.+)/.exec(token.word)?.[1];
    if (written === undefined) continue;
    const names = /\b[A-Za-z_]\w*/g;
    const count = written.replace(names, (name) =>
      Object.hasOwn(defines, name) ? `${defines[name]}` : name,
    );
    const isUsable =
      !/^[\s(]*0[\s)]*$/.test(count) && (count.match(names) ?? []).every((name) => known.has(name));
    token.text = isUsable ? `#pragma unroll${count}` : "";
  }
}

/** The two words of `long long` need not be neighbours. */
function hasOtherLong(tokens: readonly Token[], index: number): boolean {
  return [-1, 1].some((step) => {
    let other = index + step;
    while (/^(un)?signed$|^(int|const|volatile)$/.test(tokens[other]?.word ?? "")) other += step;
    return tokens[other]?.word === "long";
  });
}

/** Keeps `%ld` and `%zu` in step with their types. `sizeof` still has 32 bits, so it is widened too. */
function widenFormats(call: readonly Token[]): void {
  for (const token of call) {
    if (token.word === "sizeof") token.text = "(__cuda_size_t)sizeof";
    else if (token.word.startsWith('"'))
      token.text = token.word.replace(/%%|(%[-+ #\d.*]*)[lzt](?=[diouxX])/g, (whole, start?: string) =>
        start ? `${start}ll` : whole,
      );
  }
}

/** The statement that the token at `index` is a specifier of, up to its semicolon. */
export function statementAt(tokens: readonly Token[], index: number): readonly Token[] {
  let [start, end] = [index, index];
  while (start > 0 && !/^[;{}#]/.test(tokens[start - 1]!.word)) start--;
  while (end < tokens.length && tokens[end]!.word !== ";")
    end = tokens[end]!.word === "{" ? closerOf(tokens, end) + 1 : end + 1;
  return tokens.slice(start, end + 1);
}

/** Every `extern __shared__` array is another name for the one that the header defines. */
function translateShared(tokens: readonly Token[], index: number): void {
  const statement = statementAt(tokens, index);
  const isDynamic = statement.some(({ word }) => word === "extern");
  erase(statement.filter(({ word }) => word === "static"));
  tokens[index]!.text = "";
  if (!isDynamic) {
    // `alignas` may follow CUDA's qualifier, but not a storage class.
    const place = tokens[tokens[index + 1]?.word === "alignas" ? closerOf(tokens, index + 2) : index]!;
    place.text += ` static __attribute__((used, section("${SEGMENTS.shared}")))`;
    return;
  }
  for (const { last } of splitDeclarations(statement)[0]?.declarators ?? [])
    last.text += ' __asm__("__cuda_dynamic_shared")';
}

/** DWARF leaves out what is only declared, so the debugger gets the type of each `extern __shared__` array from a pointer beside it. */
export function describeDynamicShared(tokens: readonly Token[]): void {
  tokens.forEach(({ word }, index) => {
    const statement = word === "__shared__" ? statementAt(tokens, index) : [];
    if (!statement.some((token) => token.word === "extern")) return;
    const names = splitDeclarations(statement)[0]?.names ?? [];
    for (const name of names)
      statement.at(-1)!.text += ` static __attribute__((used)) decltype(+${name}) __cuda_shared_${name};`;
  });
}
