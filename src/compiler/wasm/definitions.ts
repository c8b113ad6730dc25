import type { ByteReader } from "./byte-reader.ts";
import type {
  DataSegment,
  ElementSegment,
  Initializer,
  Limits,
  WasmExport,
  WasmGlobal,
  WasmMemory,
  WasmTable,
} from "./module.ts";
import { unsupported } from "./proposals.ts";
import { EXTERNAL_KINDS } from "./sections.ts";
import { readReferenceType, readValueType } from "./value-types.ts";

const HAS_MAXIMUM = 1;
const SHARED = 2;
const WIDE_ADDRESSES = 4;
const HAS_PAGE_SIZE = 8;
const HAS_INITIAL_ELEMENT = 0x40;
const TAG_KIND = 4;

export function readMemory(reader: ByteReader): WasmMemory {
  const flags = reader.peek();
  if (flags < 16 && flags & HAS_PAGE_SIZE) {
    throw unsupported(reader, reader.offset, "this memory", "custom page sizes");
  }
  return { ...readLimits(reader, "memory"), shared: (flags & SHARED) !== 0 };
}

export function readTable(reader: ByteReader): WasmTable {
  if (reader.peek() === HAS_INITIAL_ELEMENT) {
    throw unsupported(reader, reader.offset, "a table with an initial element", "typed function references");
  }
  return { element: readReferenceType(reader), ...readLimits(reader, "table") };
}

function readLimits(reader: ByteReader, owner: string): Limits {
  const offset = reader.offset;
  const flags = reader.byte();
  if (flags >= 8) throw reader.malformed(`a ${owner} has unknown flags`, offset);
  if (flags & WIDE_ADDRESSES) throw unsupported(reader, offset, `a 64-bit ${owner}`, "memory64");
  const min = reader.unsigned();
  return flags & HAS_MAXIMUM ? { min, max: reader.unsigned() } : { min };
}

export function readGlobalType(reader: ByteReader): WasmGlobal {
  return { type: readValueType(reader), mutable: reader.byte() === 1 };
}

export function readExternalKind(reader: ByteReader): WasmExport["kind"] {
  const offset = reader.offset;
  const code = reader.byte();
  if (code === TAG_KIND) throw unsupported(reader, offset, "a tag", "exception handling");
  const kind = EXTERNAL_KINDS[code];
  if (!kind) throw reader.malformed(`unknown kind of import or export ${code}`, offset);
  return kind;
}

export function readElementSegment(reader: ByteReader, initializer: () => Initializer): ElementSegment {
  const offset = reader.offset;
  const flags = reader.unsigned();
  if (flags >= 8) throw reader.malformed("an element segment has unknown flags", offset);
  const mode = (["active", "passive", "active", "declared"] as const)[flags & 3]!;
  const hasExpressions = flags >= 4;
  const table = (flags & 3) === 2 ? reader.unsigned() : 0;
  const destination = mode === "active" ? initializer() : undefined;
  let element: ElementSegment["element"] = "funcref";
  if (flags & 3) {
    if (hasExpressions) element = readReferenceType(reader);
    else reader.byte();
  }
  const functionItem = (): Initializer => ({ kind: "function", index: reader.unsigned() });
  return {
    mode,
    table,
    destination,
    element,
    items: reader.list(hasExpressions ? initializer : functionItem),
    offset,
  };
}

export function readDataSegment(reader: ByteReader, initializer: () => Initializer): DataSegment {
  const offset = reader.offset;
  const flags = reader.unsigned();
  if (flags > 2) throw reader.malformed("a data segment has unknown flags", offset);
  if (flags === 2) reader.unsigned();
  const destination = flags === 1 ? undefined : initializer();
  return { destination, bytes: reader.take(reader.unsigned()), offset };
}
