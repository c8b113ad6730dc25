import { eachMapping, TraceMap } from "@jridgewell/trace-mapping";
import { CompileError } from "../../../compiler/base/errors.ts";
import type { LineTable } from "../../../protocol/source.ts";
import { packLineTable, type LineRow, type SourceFinder } from "../base/line-table.ts";
import { tryDecode } from "../base/try-decode.ts";

/** The line table of a module's source map. A damaged map is a `CompileError`. */
export function sourceMapLines(text: string, bytes: Uint8Array, find: SourceFinder): LineTable {
  const bodies = tryDecode(bytes)?.functions.flatMap(({ body }) => body ?? []) ?? [];
  const ends = bodies.map(({ end }) => ({ offset: end }));
  // A map does not record inlining. So a library's code takes the line before it, which computed its operands.
  return packLineTable([...ends, ...readMappings(text, bytes.length, find)]);
}

/** A WebAssembly source map has one line, whose columns are byte offsets. */
function readMappings(text: string, moduleBytes: number, find: SourceFinder): LineRow[] {
  const rows: LineRow[] = [];
  const files = new Map<string, string | undefined>();
  try {
    eachMapping(new TraceMap(text), ({ generatedLine, generatedColumn: offset, ...original }) => {
      if (generatedLine !== 1 || !(offset >= 0 && offset < moduleBytes)) return;
      const { source, originalLine: line, originalColumn } = original;
      if (source && !files.has(source)) files.set(source, find(source));
      const file = source ? files.get(source) : undefined;
      const column = Math.max(0, (originalColumn ?? -1) + 1);
      if (file && line && line > 0) rows.push({ offset, location: { file, line, column } });
    });
  } catch {
    throw new CompileError("it is not a source map");
  }
  return rows;
}
