import { eachMapping, TraceMap } from "@jridgewell/trace-mapping";
import { CompileError } from "../../../compiler/errors.ts";
import type { LineRow, SourceFinder } from "../line-table.ts";

/**
 * A WebAssembly source map has one line, whose columns are byte offsets. A damaged map is a `CompileError`.
 * It does not record inlining, so a library's code has no source here.
 */
export function readSourceMap(text: string, moduleBytes: number, find: SourceFinder): LineRow[] {
  const rows: LineRow[] = [];
  const files = new Map<string, string | undefined>();
  try {
    eachMapping(new TraceMap(text), ({ generatedLine, generatedColumn: offset, ...original }) => {
      if (generatedLine !== 1 || !(offset >= 0 && offset < moduleBytes)) return;
      const { source, originalLine: line, originalColumn } = original;
      if (source && !files.has(source)) files.set(source, find(source));
      const file = source ? files.get(source) : undefined;
      const column = Math.max(0, (originalColumn ?? -1) + 1);
      rows.push({ offset, location: file && line && line > 0 ? { file, line, column } : undefined });
    });
  } catch {
    throw new CompileError("it is not a source map");
  }
  return rows;
}
