import { isBuiltin } from "node:module";
import { dirname, relative, resolve } from "node:path";

/**
 * @typedef {object} Folder
 * @property {string} path The first folder in the list that holds a file decides for it.
 * @property {string[]} imports Other parts of the project that it may import.
 * @property {string[]} [types] Those whose types alone it may import.
 * @property {string[]} [packages] The only packages that it may import. `node` stands for Node's modules.
 */

const SHARED = ["src/protocol/", "src/experiment/"];
const ENGINE = [...SHARED, "src/charts/", "src/common/", "src/compiler/", "src/main/"];
const SHELLS = ["src/main/cli/", "src/main/server/", "src/main/desktop/"];

/** @type {Folder[]} */
const FOLDERS = [
  { path: "src/compiler/", imports: [], packages: [] },
  {
    path: "src/native/",
    imports: ["src/common/", "src/protocol/device.ts", "src/protocol/memory.ts"],
    types: ["src/compiler/base/target.ts"],
    packages: ["node", "koffi"],
  },
  { path: "src/experiment/", imports: [] },
  { path: "src/protocol/", imports: [], types: ["src/compiler/", "src/experiment/"], packages: ["devalue"] },
  { path: "src/charts/", imports: SHARED },
  { path: "src/renderer/", imports: [...SHARED, "src/charts/"] },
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
export function mayImport(file, specifier, typesOnly) {
  const folder = FOLDERS.find(({ path }) => file.startsWith(path));
  if (!folder) return true;
  if (!specifier.startsWith(".")) {
    const name = isBuiltin(specifier) ? "node" : specifier.split("/")[0];
    const homes = Object.entries(CONFINED).find(([confined]) => confined === name)?.[1];
    return (!homes || within(file, homes)) && (folder.packages?.includes(name ?? "") ?? true);
  }
  const target = projectPath(resolve(dirname(file), specifier));
  if (within(target, SHELLS) && !within(file, SHELLS)) return false;
  return within(target, [folder.path, ...folder.imports]) || (typesOnly && within(target, folder.types));
}

/** @type {(path: string) => string} */
function projectPath(path) {
  return relative(".", path).replaceAll("\\", "/");
}

/** @type {import("eslint").Rule.RuleModule} */
export const folderImports = {
  meta: { type: "problem", schema: [] },
  create(context) {
    const file = projectPath(context.filename);
    /** @type {(node: any) => void} */
    const check = (node) => {
      const specifier = node.source?.value;
      const typesOnly = (node.importKind ?? node.exportKind) === "type" || node.type === "TSImportType";
      if (typeof specifier !== "string" || mayImport(file, specifier, typesOnly)) return;
      context.report({
        node,
        message: `This folder may not import "${specifier}": see docs/architecture.md.`,
      });
    };
    return {
      "ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration, TSImportType":
        check,
    };
  },
};
