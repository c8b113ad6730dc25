// This folder turns a CUDA file into C++ for one of its kernels. It works on the preprocessor's output, where macros can
// hide nothing, and keeps every line where it was. This file puts the steps in order.
import { sep } from "node:path";
import { type Diagnostic, type Place, ScoriaError } from "../../../protocol/diagnostic.ts";
import type { Source } from "../base/types.ts";
import { type Declaration, splitDeclarations } from "./declarations.ts";
import { keepDeviceCode } from "./device-code.ts";
import {
  describeDynamicShared,
  findUnsupported,
  replaceInlinePtx,
  resolveUnrollCounts,
  translateWords,
} from "./dialect.ts";
import { ENTRY_FILE } from "./entry.ts";
import { Kernels, parameterNamesOf } from "./kernels.ts";
import type { Preprocessed } from "./preprocess.ts";
import { erase, Program, spell, type Token } from "./tokens.ts";
import {
  checkBound,
  findPointerVariables,
  findStaticLocals,
  mayBeReadOnly,
  placeVariables,
  warnOfHostValues,
  warnOfUnusedValues,
} from "./variables.ts";

const MOST_REFUSALS = 10;
/** What device code takes from the C++ library after `using namespace std`. */
const LIBRARY_NAMES =
  /^(numeric_limits|swap|clamp|(make_)?(pair|tuple)|complex|is_same(_v)?|conditional(_t)?|enable_if(_t)?)$/;
/** No mask says which lanes these mean, so their results depend on where the call stands. */
const UNMASKED_VOTES = /^(__activemask|coalesced_threads|__ballot|__any|__all)$/;

export interface Translation {
  /** The names of the file's kernels, but for the one that is built. */
  readonly others: readonly string[];
  /** Absent if the step names no kernel of the file, or none when there are several. */
  readonly kernel?: TranslatedKernel;
}

export interface TranslatedKernel {
  /** Its export's name, and the C++ that names it. */
  readonly name: string;
  readonly expression: string;
  readonly place: Place;
  readonly isTemplate: boolean;
  readonly parameterNames: readonly string[];
  readonly block?: readonly number[];
  readonly usesVolatile: boolean;
  readonly usesGridSize: boolean;
  readonly asksWhoIsActive: boolean;
  readonly shuffles: boolean;
  readonly inlinePtx: readonly Place[];
  readonly warnings: readonly Diagnostic[];
  /** The file's functions and variables that are only the host's. */
  readonly hostNames: ReadonlySet<string>;
  /** The variables that `print` may be asked to make constants. */
  readonly mayBeReadOnly: readonly Declaration[];
  wordsOn(line: Place): string[];
  print(readOnly: readonly Declaration[]): string;
}

export function translateCuda(
  { text, isLibrary }: Preprocessed,
  { path, entry: given, bound = [], defines, debug }: Source,
  cppHeaders: string,
): Translation {
  const program = new Program(text, path, isLibrary);
  const tokens = program.tokens.filter(({ place }) => place.file !== ENTRY_FILE);
  const declarations = splitDeclarations(tokens);
  const kernels = new Kernels(declarations, tokens);
  const { entries } = kernels;
  if (entries.length === 0) throw noKernel(path, tokens);
  const name = given ?? (entries.length === 1 ? entries[0]! : "");
  const entry =
    given === undefined
      ? new Program(`# 1 "${ENTRY_FILE}"\n${name}`, path, isLibrary).tokens
      : program.tokens.slice(tokens.length);
  const chosen = entry.length > 0 ? kernels.named(entry) : [];
  const kernel = chosen.find(({ hasBody }) => hasBody);
  if (!kernel) return { others: entries };

  checkBound(declarations, bound, path);
  const kept = keepDeviceCode(program, declarations, chosen, entry);
  const erased = declarations.filter((each) => !kept.includes(each));
  const code = kept.flatMap((each) => each.tokens.filter((token) => token.text));
  const namesOf = (list: readonly Declaration[]): Set<string> => new Set(list.flatMap(({ names }) => names));
  const refusals = [
    ...findUnsupported(code, namesOf(kept)),
    ...findStaticLocals(kept),
    ...findPointerVariables(kept, bound),
  ];
  if (refusals.length > 0) throw new ScoriaError(refusals.slice(0, MOST_REFUSALS));

  translateWords(code);
  if (debug) describeDynamicShared(code);
  translateWords(entry);
  resolveUnrollCounts(code, defines);
  const inlinePtx = replaceInlinePtx(code);
  const expression = kernels.expression(kernel, entry);
  const spellings = [name, spell(entry)].map((each) => each.replaceAll(" ", ""));
  erase(entry);
  // The C++ library takes seconds to read, and it is mostly host code that includes it.
  const usesLibrary = code.some(
    ({ word }, index) => LIBRARY_NAMES.test(word) || (word === "std" && code[index + 1]?.word === "::"),
  );
  const preludeEnd = text.indexOf("__cuda_prelude_ends");
  return {
    others: entries.filter((each) => !spellings.includes(each.replaceAll(" ", ""))),
    kernel: {
      name,
      expression,
      place: kernel.tokens[0]!.place,
      isTemplate: kernel.templateParameters !== undefined,
      parameterNames: parameterNamesOf(kernel),
      block: kernels.blockOf(kernel),
      usesVolatile: code.some(({ text: word }) => word === "volatile"),
      usesGridSize: code.some(({ word }) => /^(gridDim|this_grid)$/.test(word)),
      asksWhoIsActive: code.some(({ word }) => UNMASKED_VOTES.test(word)),
      shuffles: code.some(({ word }) => /^(__)?shfl/.test(word)),
      inlinePtx,
      warnings: [...warnOfUnusedValues(kept, bound), ...warnOfHostValues(kept, bound, tokens)],
      hostNames: namesOf(erased.filter(({ kind }) => kind !== "type")),
      mayBeReadOnly: kept.filter((each) =>
        mayBeReadOnly(
          each,
          bound,
          erased.flatMap((other) => other.tokens),
        ),
      ),
      wordsOn: ({ file, line }) =>
        code.filter(({ place }) => place.file === file && place.line === line).map(({ word }) => word),
      print(readOnly) {
        placeVariables(kept, bound, readOnly);
        return program.print(
          (file, start) => !usesLibrary && start > preludeEnd && file.startsWith(cppHeaders + sep),
        );
      },
    },
  };
}

function noKernel(file: string, tokens: readonly Token[]): ScoriaError {
  const place = tokens.find(({ word }) => word === "__global__")?.place;
  return new ScoriaError({
    file,
    ...place,
    message: "this file defines no __global__ function",
    help: place
      ? "check that it has a body, and that the brackets and semicolons before it are complete"
      : "a kernel is declared as `__global__ void name(…) { … }`",
  });
}
