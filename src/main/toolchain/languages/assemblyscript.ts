import { type ConstantSyntax, setConstants } from "../base/defines.ts";
import { checkInputs } from "../base/inputs.ts";
import type { Product, Source } from "../base/types.ts";
import { runBuiltIn } from "../built-in/built-in.ts";
import { warningsOf } from "./outcome.ts";

/** The start of a line, and any statements on it that are not in a comment. */
const ANY_STATEMENT = String.raw`^(((?!//).)*[;{}])?[ \t]*`;

function constantsOf(text: string): ConstantSyntax {
  const declaration = (start: string, name: string): RegExp =>
    new RegExp(
      `${start}(@inline +)?(export +)?const\\s+${name}\\s*(:(?<type>[^=;]+))?=\\s*(?<value>((?!//)[^;,\\n])+)`,
      "gm",
    );
  return {
    // A constant of the file comes first. One inside a function would hide a define that is merely added.
    find: (name) => declaration(declaration("^", name).test(text) ? "^" : ANY_STATEMENT, name),
    literal: (value) => String(value),
    declare: (name, value) => `@lazy const ${name} = ${value};`,
  };
}

export async function buildAssemblyScript(source: Source): Promise<Product> {
  const { path, signal } = source;
  const text = setConstants(source.text, source.defines, constantsOf(source.text));
  const { product, diagnostics, imported } = await runBuiltIn(
    signal,
    "compileAssemblyScript",
    text,
    path,
    source.debug !== "unoptimised",
  );
  const inputs = await checkInputs(source, imported);
  const warnings = warningsOf("AssemblyScript", path, { ok: product !== undefined, output: "" }, diagnostics);
  return { bytes: new Uint8Array(), ...product, warnings, inputs };
}
