// This folder lists what each language's kernels can call, for the editor. It reads the headers that the compilers
// read, so the help cannot fall behind them. It understands only as much of each language as those headers use.
import { readdir, readFile } from "node:fs/promises";
import { join, sep } from "node:path";
import type { ApiItem, KernelApi } from "../../../protocol/kernel-api.ts";
import type { KernelLanguage } from "../../../protocol/source.ts";
import { HEADERS } from "../base/headers.ts";
import { readCHeader } from "./c-header.ts";
import { readAssemblyScriptHeader, readRustHeader } from "./module-headers.ts";
import { GLSL_BUILT_INS, HLSL_BUILT_INS } from "./shader-built-ins.ts";

const C_HEADER = join(HEADERS, "c", "scoria.h");

export async function kernelApi(language: KernelLanguage): Promise<KernelApi> {
  switch (language) {
    case "c":
    case "cpp":
      return { items: merged(await readCHeader(C_HEADER)), headers: await headersIn("c") };
    case "cuda": {
      const headers = { ...(await headersIn("c")), ...(await headersIn("cuda")) };
      return { items: merged(await readCHeader(headers["scoria-cuda.h"]!, headers)), headers };
    }
    case "rust":
      return moduleApi(join(HEADERS, "rust", "scoria.rs"), readRustHeader);
    case "assemblyscript":
      return moduleApi(join(HEADERS, "assemblyscript", "scoria.ts"), readAssemblyScriptHeader);
    case "wat": {
      const declared = await readCHeader(C_HEADER, {}, "SPV_BUFFER(buffer, float, 0, 0)");
      return { items: merged(declared.flatMap(asWatImport)), headers: {} };
    }
    case "glsl":
      return { items: GLSL_BUILT_INS, headers: {} };
    case "hlsl":
      return { items: HLSL_BUILT_INS, headers: {} };
    case "wasm":
    case "spirv":
      return { items: [], headers: {} };
  }
}

async function headersIn(folder: string): Promise<Record<string, string>> {
  const names = (await readdir(join(HEADERS, folder), { recursive: true })).filter((name) =>
    name.endsWith(".h"),
  );
  return Object.fromEntries(names.map((name) => [name.replaceAll(sep, "/"), join(HEADERS, folder, name)]));
}

/** An import that has no comment of its own takes the one in scoria.h. */
async function moduleApi(file: string, read: (file: string, text: string) => ApiItem[]): Promise<KernelApi> {
  const docs = new Map((await readCHeader(C_HEADER)).map(({ imported, doc }) => [imported, doc]));
  const items = read(file, await readFile(file, "utf8")).map((item) => ({
    ...item,
    doc: item.doc ?? (item.imported && docs.get(item.imported)),
  }));
  return { items, headers: { scoria: file } };
}

/** Overloads become one item. */
function merged(declarations: readonly ApiItem[]): ApiItem[] {
  const items = new Map<string, ApiItem>();
  for (const item of declarations) {
    const first = items.get(item.name) ?? item;
    const signatures = [...new Set([...first.signatures, ...item.signatures])];
    items.set(item.name, { ...first, signatures, doc: first.doc ?? item.doc });
  }
  return [...items.values()];
}

function asWatImport({ imported, signatures: [declaration = ""], doc }: ApiItem): ApiItem[] {
  if (!imported) return [];
  const valueType = (text: string): string =>
    /float/.test(text) ? "f32" : /double/.test(text) ? "f64" : /64_t/.test(text) ? "i64" : "i32";
  const [, result = "", list = ""] = /^(.*?)\w+\((.*)\)$/.exec(declaration) ?? [];
  const parts = [
    `$${imported.replace(/^buffer:.*:/, "")}`,
    ...(list ? list.split(",") : []).map((each) => `(param $${/\w+$/.exec(each)![0]} ${valueType(each)})`),
    ...(result.trim() === "void" ? [] : [`(result ${valueType(result)})`]),
  ];
  return [{ name: imported, kind: "function", signatures: [`(func ${parts.join(" ")})`], doc, imported }];
}
