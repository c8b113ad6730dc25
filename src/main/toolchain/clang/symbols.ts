import { ByteReader } from "../../../compiler/wasm/byte-reader.ts";
import { sectionsOf } from "../base/module-sections.ts";

// From the WebAssembly tool conventions for linking.
const SEGMENT_TABLE = 5;
const SYMBOL_TABLE = 8;
const KIND = { function: 0, data: 1, section: 3 } as const;
export const FLAG = { weak: 0x1, local: 0x2, hidden: 0x4, undefined: 0x10, explicitName: 0x40 } as const;

export interface LinkerSymbol {
  readonly name: string;
  readonly flags: number;
  readonly definesFunction: boolean;
  /** For a variable that is defined, where it is. */
  readonly data?: { readonly segment: number; readonly offset: number; readonly size: number };
}

export function readSymbols(object: Uint8Array): LinkerSymbol[] {
  return readTable(object, SYMBOL_TABLE, readSymbol);
}

export function readSegmentNames(object: Uint8Array): string[] {
  // Each name is followed by an alignment and flags.
  return readTable(
    object,
    SEGMENT_TABLE,
    (table) => [table.name(), table.unsigned(), table.unsigned()] as const,
  ).map(([name]) => name);
}

function readTable<Item>(object: Uint8Array, wanted: number, readItem: (table: ByteReader) => Item): Item[] {
  const section = sectionsOf(object).find(({ customName }) => customName === "linking")!;
  const reader = new ByteReader(object, section.start, section.end);
  reader.unsigned();
  while (!reader.done) {
    const [type, table] = [reader.byte(), reader.sized()];
    if (type === wanted) return table.list(() => readItem(table));
  }
  return [];
}

function readSymbol(table: ByteReader): LinkerSymbol {
  const [kind, flags] = [table.byte(), table.unsigned()];
  const isDefined = !(flags & FLAG.undefined);
  if (kind !== KIND.data) table.unsigned();
  const isNamed = kind === KIND.data || (kind !== KIND.section && (isDefined || flags & FLAG.explicitName));
  const name = isNamed ? table.name() : "";
  const data =
    kind === KIND.data && isDefined
      ? { segment: table.unsigned(), offset: table.unsigned(), size: table.unsigned() }
      : undefined;
  return { name, flags, definesFunction: kind === KIND.function && isDefined, data };
}
