import { ScoriaError } from "../../../protocol/diagnostic.ts";
import { setConstants } from "../base/defines.ts";
import type { Product, Source } from "../base/types.ts";
import { runBuiltIn } from "../built-in/built-in.ts";

export function buildWat({ path, text, defines, signal }: Source): Promise<Product> {
  const defined = setConstants(text, defines, {
    find: (name) =>
      new RegExp(`^[^;\\n]*\\(global\\s+\\$${name}\\s+\\w+\\s*\\(\\w+\\.const\\s+(?<value>[^\\s()]+)`, "gm"),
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
