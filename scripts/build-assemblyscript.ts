// Binaryen, which the AssemblyScript compiler drives, holds its 9 MB of WebAssembly in a string that V8 takes a second
// to parse. So the build ships a copy of the compiler with that in a file of its own.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { runInNewContext } from "node:vm";
import type { Plugin } from "vite";

const FOLDER = "assemblyscript";
const LICENCES = ["assemblyscript/LICENSE", "assemblyscript/NOTICE", "binaryen/LICENSE", "long/LICENSE"];
const NOTICE = "// Changed by Scoria's build, only in how it loads its imports and its WebAssembly.\n";

/** Where a chunk finds the copy. */
export const ASSEMBLYSCRIPT_PATHS: Record<string, string> = {
  assemblyscript: `../${FOLDER}/assemblyscript.js`,
  "assemblyscript/asc": `../${FOLDER}/asc.js`,
  "assemblyscript/binaryen": `../${FOLDER}/binaryen.js`,
};

export function copyAssemblyScript(): Plugin {
  return {
    name: "scoria:assemblyscript",
    generateBundle(): void {
      const emit = (name: string, source: string | Uint8Array): void =>
        void this.emitFile({ type: "asset", fileName: `${FOLDER}/${name}`, source });
      const { script, wasm } = splitBinaryen(read("binaryen/index.js"));
      const scripts = {
        "asc.js": read("assemblyscript/dist/asc.js"),
        "assemblyscript.js": withoutFetch(read("assemblyscript/dist/assemblyscript.js")),
        "binaryen.js": script,
        "long.js": read("long/index.js"),
      };
      for (const [name, text] of Object.entries(scripts))
        emit(name, NOTICE + text.replace(/\bfrom"(assemblyscript|binaryen|long)"/g, 'from"./$1.js"'));
      emit("binaryen.wasm", wasm);
      for (const path of LICENCES) emit(path.replace("/", "."), read(path));
    },
  };
}

function read(path: string): string {
  return readFileSync(join("node_modules", path), "utf8");
}

function splitBinaryen(text: string): { script: string; wasm: Uint8Array } {
  const call = find(text, /[\w$]+\((?=`\\0asm)/);
  const start = call.index + call[0].length;
  let end = start + 1;
  while (end < text.length && text[end] !== "`") end += text[end] === "\\" ? 2 : 1;
  const wasm = Buffer.from(runInNewContext(text.slice(start, end + 1)), "latin1");
  if (!WebAssembly.validate(wasm))
    throw new Error("Binaryen's string no longer has a character for each byte");
  const reading =
    'process.getBuiltinModule("node:fs").readFileSync(new URL("binaryen.wasm", import.meta.url)';
  return { script: text.slice(0, call.index) + reading + text.slice(end + 1), wasm };
}

/** Node loads its whole HTTP client to fetch this one `data:` URL. */
function withoutFetch(text: string): string {
  const [call, url] = find(text, /instantiateStreaming\(fetch\(([\w$]+)\)\)/);
  return text.replace(call, () => `instantiate(Buffer.from(${url}.split(",")[1], "base64"))`);
}

function find(text: string, pattern: RegExp): RegExpExecArray {
  const match = pattern.exec(text);
  if (!match) throw new Error(`this version of AssemblyScript has no ${pattern}`);
  return match;
}
