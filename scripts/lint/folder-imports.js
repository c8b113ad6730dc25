// The ESLint rule that keeps imports pointing one way. It checks the order in layers.js, reports import rings,
// and keeps each part of the project to what it can load where it runs (a browser, Node or Electron).
import { isBuiltin } from "node:module";
import { posix, relative } from "node:path";
import { brokenOrder } from "./layers.js";

/**
 * @typedef {object} Folder
 * @property {string} path The first folder in the list that holds a file decides for it.
 * @property {string[]} imports Other parts of the project that it may import.
 * @property {string[]} [types] Those whose types alone it may import.
 * @property {string[]} [packages] The only packages that it may import. `node` stands for Node's modules.
 */

const SHARED = ["src/protocol/", "src/experiment/"];
const ENGINE = [...SHARED, "src/charts/", "src/common/", "src/compiler/", "src/main/"];

/** @type {Folder[]} */
const FOLDERS = [
  { path: "src/common/", imports: [], packages: [] },
  { path: "src/compiler/", imports: [], types: ["src/common/"], packages: [] },
  {
    path: "src/native/",
    imports: [
      "src/common/",
      "src/protocol/device.ts",
      "src/protocol/memory.ts",
      "src/protocol/resources.ts",
      "src/compiler/spirv/format/",
      "src/compiler/spirv/reader/parse.ts",
    ],
    types: ["src/compiler/base/target.ts"],
    packages: ["node", "koffi"],
  },
  { path: "src/experiment/", imports: ["src/common/"] },
  {
    path: "src/protocol/",
    imports: ["src/compiler/base/errors.ts", "src/experiment/data/errors.ts"],
    types: ["src/compiler/", "src/experiment/"],
    packages: ["devalue"],
  },
  { path: "src/charts/", imports: SHARED },
  { path: "src/renderer/", imports: [...SHARED, "src/charts/", "src/common/"] },
  { path: "src/preload/", imports: ["src/protocol/"], packages: ["electron"] },
  { path: "src/main/device/", imports: [...ENGINE, "src/native/"] },
  { path: "src/main/", imports: ENGINE },
];

/** Packages that stay in certain folders, whatever the others list. */
const CONFINED = {
  node: ["src/main/", "src/native/"],
  electron: ["src/main/desktop/", "src/preload/"],
  koffi: ["src/native/"],
};

/** @type {(path: string, prefixes?: string[]) => boolean} */
const within = (path, prefixes = []) => prefixes.some((prefix) => path.startsWith(prefix));

/** @type {(file: string, specifier: string, typesOnly: boolean) => boolean} */
function mayLoad(file, specifier, typesOnly) {
  const folder = FOLDERS.find(({ path }) => file.startsWith(path));
  if (!folder) return true;
  if (!specifier.startsWith(".")) {
    const name = isBuiltin(specifier) ? "node" : specifier.split("/")[0];
    const homes = Object.entries(CONFINED).find(([confined]) => confined === name)?.[1];
    return (!homes || within(file, homes)) && (folder.packages?.includes(name ?? "") ?? true);
  }
  const target = posix.join(file, "..", specifier);
  return within(target, [folder.path, ...folder.imports]) || (typesOnly && within(target, folder.types));
}

/** @type {(file: string, specifier: string, rings: string[][]) => string | undefined} */
function wrongDirection(file, specifier, rings) {
  if (!specifier.startsWith(".")) return undefined;
  const [from, to] = [posix.dirname(file), posix.dirname(posix.join(file, "..", specifier))];
  const order = brokenOrder(from, to);
  if (order) return `"${specifier}" is not in a lower layer: ${order}. See scripts/lint/layers.js.`;
  const ring = rings.find((folders) => from !== to && folders.includes(from) && folders.includes(to));
  return ring && `"${specifier}" is part of an import ring between ${ring.join(", ")}.`;
}

/**
 * The rule's option is the result of `findRings`. ESLint's cache is keyed on the options, so when a ring appears
 * or goes, unchanged files are checked again.
 *
 * @type {import("eslint").Rule.RuleModule}
 */
export const folderImports = {
  meta: { type: "problem", schema: [{ type: "array" }] },
  create(context) {
    const file = relative(context.cwd, context.filename).replaceAll("\\", "/");
    /** @type {(node: any) => void} */
    const check = (node) => {
      const specifier = node.source?.value;
      if (typeof specifier !== "string") return;
      const typesOnly = (node.importKind ?? node.exportKind) === "type" || node.type === "TSImportType";
      const message = mayLoad(file, specifier, typesOnly)
        ? wrongDirection(file, specifier, context.options[0] ?? [])
        : `This folder may not import "${specifier}": see scripts/lint/folder-imports.js.`;
      if (message) context.report({ node, message });
    };
    return {
      "ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration, TSImportType":
        check,
    };
  },
};
