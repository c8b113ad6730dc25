// wasm/ decodes and validates a WebAssembly binary into plain data (module.ts). Every instruction keeps its byte
// offset, so that errors and traps can name a source line. The CPU reference uses the same decoder.

import { ByteReader } from "./byte-reader.ts";
import { readBodies } from "./code.ts";
import { type FoldedExpression, readInitializer } from "./constant-expressions.ts";
import {
  readDataSegment,
  readElementSegment,
  readExternalKind,
  readGlobalType,
  readMemory,
  readTable,
} from "./definitions.ts";
import { readHeader } from "./header.ts";
import type {
  Initializer,
  Section,
  WasmExport,
  WasmFunction,
  WasmGlobal,
  WasmMemory,
  WasmModule,
  WasmTable,
} from "./module.ts";
import { readNames, type DebugNames } from "./names.ts";
import { SHARED_SECTION, withSharedVariables } from "./shared-variables.ts";
import { unsupported } from "./proposals.ts";
import { openSection, readSections, SECTION_IDS } from "./sections.ts";
import { validateModule } from "./validate.ts";
import { readFunctionType, readTypeUse } from "./value-types.ts";

type Signature = Pick<WasmFunction, "type" | "imported">;

const NO_NAMES: ReadonlyMap<number, string> = new Map();

/** Decodes and validates a binary module. Whatever is wrong with it is a `CompileError`. */
export function decodeModule(bytes: Uint8Array): WasmModule {
  const reader = new ByteReader(bytes);
  readHeader(reader);
  const folded: FoldedExpression[] = [];
  const module = readModule(bytes, readSections(reader), folded);
  validateModule(module, folded);
  const shared = module.sections.find(({ customName }) => customName === SHARED_SECTION);
  return shared ? withSharedVariables(module, openSection(bytes, shared)!) : module;
}

function readModule(bytes: Uint8Array, sections: Section[], folded: FoldedExpression[]): WasmModule {
  function read<T>(name: keyof typeof SECTION_IDS, readPayload: (reader: ByteReader) => T): T | undefined {
    const section = sections.find(({ id }) => id === SECTION_IDS[name]);
    const reader = openSection(bytes, section);
    const contents = reader && readPayload(reader);
    reader?.expectDone(`the ${name} section`);
    return contents;
  }
  const list = <T>(name: keyof typeof SECTION_IDS, readItem: (reader: ByteReader) => T): T[] =>
    read(name, (reader) => reader.list(() => readItem(reader))) ?? [];
  const initializer = (reader: ByteReader) => (): Initializer => readInitializer(reader, folded);

  const signatures: Signature[] = [];
  const tables: WasmTable[] = [];
  const globals: WasmGlobal[] = [];
  let memory: WasmMemory | undefined;
  function addMemory(reader: ByteReader, imported?: WasmMemory["imported"]): void {
    if (memory) throw unsupported(reader, reader.offset, "a second memory", "multiple memories");
    memory = { ...readMemory(reader), imported };
  }

  const types = list("type", readFunctionType);
  list("import", (reader) => {
    const imported = { offset: reader.offset, module: reader.name(), name: reader.name() };
    const kind = readExternalKind(reader);
    if (kind === "function") signatures.push({ type: readTypeUse(reader, types), imported });
    else if (kind === "table") tables.push({ ...readTable(reader), imported });
    else if (kind === "global") globals.push({ ...readGlobalType(reader), imported });
    else addMemory(reader, imported);
  });
  list("function", (reader) => signatures.push({ type: readTypeUse(reader, types) }));
  list("table", (reader) => tables.push(readTable(reader)));
  list("memory", addMemory);
  list("global", (reader) => globals.push({ ...readGlobalType(reader), initial: initializer(reader)() }));
  const exports = list("export", (reader) => ({
    name: reader.name(),
    kind: readExternalKind(reader),
    index: reader.unsigned(),
  }));
  const start = read("start", (reader) => reader.unsigned());
  const elements = list("element", (reader) => readElementSegment(reader, initializer(reader)));

  const names = readNames(
    openSection(
      bytes,
      sections.find(({ customName }) => customName === "name"),
    ),
  );
  const named = nameFunctions(names, signatures, exports);
  const declared = named.filter(({ imported }) => !imported);
  const bodies = read("code", (reader) => readBodies(reader, declared, types)) ?? [];
  const importCount = named.length - declared.length;
  const functions = named.map((entry, index) => ({ ...entry, body: bodies[index - importCount] }));
  const data = list("data", (reader) => readDataSegment(reader, initializer(reader))).map(
    (segment, index) => ({ ...segment, name: names.data.get(index) }),
  );
  for (const [index, name] of names.globals) if (globals[index]) globals[index] = { ...globals[index], name };
  return { bytes, sections, types, functions, globals, tables, memory, exports, start, elements, data };
}

function nameFunctions(
  names: DebugNames,
  signatures: readonly Signature[],
  exports: readonly WasmExport[],
): WasmFunction[] {
  for (const { kind, index, name } of exports) {
    if (kind === "function" && !names.functions.get(index)) names.functions.set(index, name);
  }
  return signatures.map(({ type, imported }, index) => ({
    type,
    name: names.functions.get(index) || imported?.name || `func ${index}`,
    localNames: names.locals.get(index) ?? NO_NAMES,
    imported,
  }));
}
