// Reads the Rust and AssemblyScript headers, which declare one thing on each line.
import type { ApiItem } from "../../../protocol/kernel-api.ts";

/** What a line declares, without its doc comment and its place. */
type Reader = (line: string) => ApiItem[];

function readLines(file: string, text: string, docComment: RegExp, read: Reader): ApiItem[] {
  let doc: string[] = [];
  return text.split(/\r?\n/).flatMap((line, index) => {
    const comment = docComment.exec(line);
    if (comment) doc.push(comment[1] ?? "");
    if (comment || /^\s*(#\[.*\]|(@\w+ ?)+)$/.test(line)) return [];
    const described = doc.join(" ").trim() || undefined;
    doc = [];
    return read(line).map((item) => ({ ...item, doc: described, place: { file, line: index + 1 } }));
  });
}

const callable = (name: string, signature: string, imported?: string): ApiItem => ({
  name,
  kind: "function",
  signatures: [signature],
  imported,
});

export function readAssemblyScriptHeader(file: string, text: string): ApiItem[] {
  let scope = "";
  return readLines(file, text, /^\s*(?:\/\*\*|\*(?!\/)|(?=\*\/))\s*(.*?)\s*(?:\*\/)?$/, (line) => {
    const [, keyword, container, generics] = /^export (namespace|class) (\w+)(\S*)/.exec(line) ?? [];
    if (line === "}") scope = "";
    if (keyword === "namespace") scope = `${container}.`;
    if (container)
      return [{ name: container, kind: "type", signatures: [`${keyword} ${container}${generics}`] }];
    const [, name, rest] = /\bexport (?:declare )?function (\w+)(.*?)(?:;| \{)$/.exec(line) ?? [];
    const imported = /@external\("spv", "(.*?)"/.exec(line)?.[1];
    return name ? [callable(scope + name, `function ${scope}${name}${rest}`, imported)] : [];
  });
}

/** Besides plain functions, it knows the header's three macros that declare several at once. */
export function readRustHeader(file: string, text: string): ApiItem[] {
  let scope = "";
  let inMaths = false;
  const fn = (name: string, rest: string, imported?: string): ApiItem =>
    callable(scope + name, `fn ${scope}${name}${rest}`, imported);

  return readLines(file, text, /^\s*\/\/\/ ?(.*)/, (line) => {
    if (line === "}") [scope, inMaths] = ["", false];
    if (line === "maths! {") inMaths = true;
    scope = /^pub mod (\w+)/.exec(line)?.[1]?.concat("::") ?? scope;
    if (inMaths) {
      return Array.from(line.matchAll(/(\w+)\((.*?)\)/g), ([, name, list]) =>
        fn(name!, `(${list!.replace(/\w+/g, "$&: f32")}) -> f32`, name),
      );
    }
    const axes = /^axes!\((.*)\)/.exec(line)?.[1]?.split(" ");
    if (axes)
      return axes.flatMap((name) =>
        [..."xyz"].map((axis) => fn(`${name}::${axis}`, "() -> usize", `${name}.${axis}`)),
      );
    const [, generic, extra, operation] = /^\s+(\w+)\((\w*)\) = "(.*?)"/.exec(line) ?? [];
    if (generic)
      return [
        fn(generic, `<T: Number>(value: T${extra && `, ${extra}: usize`}) -> T`, `subgroup.${operation}`),
      ];
    const [, name, rest, imported] =
      /^\s*pub fn (\w+)(.*) = "(.*)";$/.exec(line) ?? /^pub fn (\w+)(.*) \{$/.exec(line) ?? [];
    if (name) return [fn(name, rest!, imported)];
    return line.startsWith("macro_rules! buffer")
      ? [callable("buffer!", "buffer!(name: type = set, binding)")]
      : [];
  });
}
