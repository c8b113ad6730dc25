import { type ConstantSyntax, setConstants } from "../base/defines.ts";
import { checkInputs } from "../base/inputs.ts";
import type { Product, Source } from "../base/types.ts";
import { runBuiltIn } from "../built-in/built-in.ts";
import { warningsOf } from "./outcome.ts";

const CONSTANTS: ConstantSyntax = {
  find: (name) =>
    new RegExp(
      `^(@inline +)?(export +)?const\\s+${name}\\s*(:(?<type>[^=;]+))?=\\s*(?<value>((?!//)[^;,\\n])+)`,
      "gm",
    ),
  literal: (value) => String(value),
  declare: (name, value) => `@lazy const ${name} = ${value};`,
};

export async function buildAssemblyScript(source: Source): Promise<Product> {
  const { path, signal } = source;
  const text = setConstants(source.text, source.defines, CONSTANTS);
  const { product, diagnostics, imported } = await runBuiltIn(signal, "compileAssemblyScript", text, path);
  const inputs = await checkInputs(source, imported);
  const warnings = warningsOf("AssemblyScript", path, { ok: product !== undefined, output: "" }, diagnostics);
  return { bytes: new Uint8Array(), ...product, warnings, inputs };
}
