import { ScoriaError } from "../../../protocol/diagnostic.ts";
import { setConstants } from "../base/defines.ts";
import type { Product, Source } from "../base/types.ts";
import { runBuiltIn } from "../built-in/built-in.ts";

/** Any part of a line that is not in a comment. */
const BEFORE_COMMENT = String.raw`(?:[^;\n]|(?<=\();[^;\n]*;(?=\)))*`;
/** What follows a constant global's name. It may be exported, and its value need not be folded. */
const TYPE_AND_VALUE = String.raw`\s+(?:\(export\s+"[^"]*"\s*\)\s*)*\w+[\s(]+\w+\.const\s+(?<value>[^\s()]+)`;

export function buildWat({ path, text, defines, signal }: Source): Promise<Product> {
  const defined = setConstants(text, defines, {
    find: (name) => new RegExp(`^${BEFORE_COMMENT}\\(global\\s+\\$${name}${TYPE_AND_VALUE}`, "gm"),
    literal: (value) => String(Number(value)),
    declare(name: string): never {
      const help = `declare it with a default, as in (global $${name} i32 (i32.const 1))`;
      throw new ScoriaError({
        file: path,
        message: `no constant global is named $${name}, as a define is`,
        help,
      });
    },
  });
  return runBuiltIn(signal, "assembleWat", defined, path);
}
