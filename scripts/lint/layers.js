/**
 * The order of the folders in src/. Each row orders the contents of one folder, lowest first, and an import may
 * only point to a lower layer. Folders that share a layer may not import each other. `.` stands for the files
 * directly in the folder, and `*` for every subfolder that the row does not name.
 *
 * @type {Readonly<Record<string, string>>}
 */
// prettier-ignore
export const LAYERS = {
  "src": "common < compiler, experiment < protocol < charts, native < main, preload, renderer < .",
  "src/compiler": "base < wasm, host < ir < analysis, kernel < numeric < translate < passes < memory < bets, describe, interpreter, warps < coarsen < structure < spirv < .",
  "src/compiler/numeric": "software < scalar < vector < .",
  "src/compiler/spirv": "format < reader < .",
  "src/experiment": "data < .",
  "src/experiment/data": ". < formats",
  "src/experiment/data/formats": "names < binary < * < .",
  "src/main": "base < toolchain, reference, inspect < device < engine < profile, debug, doctor < analysis < api < server, desktop < cli",
  "src/main/analysis": "lanes < .",
  "src/main/debug": "code < replay < values < search < .",
  "src/main/engine": "files, helper < kernels < . < run < queries",
  "src/main/profile": "measure < explain, history, variants < . < sweep",
  "src/main/reference": "model < instrument < runtime < .",
  "src/main/toolchain": "base, host < debug-info, help < assemblyscript, clang, shader, wat < built-in, cuda < languages < .",
  "src/main/toolchain/debug-info": "dwarf < .",
  "src/native": "memory < .",
  "src/renderer": "design < widgets < connection < state < actions, controls < * < shell < .",
  "src/renderer/editor": "debug, help < .",
  "src/renderer/shell": "dialogs < .",
  "src/renderer/state": "project < . < debug < viewer",
  "src/renderer/viewer": "* < .",
};

/**
 * The row that forbids the folder `from` to import the folder `to`, if any. The row of their nearest common
 * parent decides. It says nothing about a folder that it does not list.
 *
 * @type {(from: string, to: string) => string | undefined}
 */
export function brokenOrder(from, to) {
  if (from === to) return undefined;
  const [importer, imported] = [from.split("/"), to.split("/")];
  let depth = 0;
  while (importer[depth] === imported[depth]) depth++;
  const parent = importer.slice(0, depth).join("/");
  const row = LAYERS[parent] ?? "";
  const [above, below] = [layerOf(row, importer[depth]), layerOf(row, imported[depth])];
  return above >= 0 && above <= below ? `${parent}/ is ordered ${row}` : undefined;
}

/** @type {(row: string, name?: string) => number} */
function layerOf(row, name = ".") {
  const layers = row.split(" < ").map((layer) => layer.split(", "));
  const listed = layers.findIndex((layer) => layer.includes(name));
  return listed >= 0 ? listed : layers.findIndex((layer) => layer.includes("*"));
}
