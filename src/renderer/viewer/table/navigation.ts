import type { Cell } from "../../../protocol/inspect.ts";

/** Where a key moves the selection, which may be past the table's edge. Undefined for any other key. */
export function moveCell({ index, field }: Cell, key: string, pageRows: number): Cell | undefined {
  const targets: Record<string, Cell> = {
    ArrowUp: { index: index - 1, field },
    ArrowDown: { index: index + 1, field },
    ArrowLeft: { index, field: field - 1 },
    ArrowRight: { index, field: field + 1 },
    PageUp: { index: index - pageRows, field },
    PageDown: { index: index + pageRows, field },
    Home: { index: 0, field },
    End: { index: Infinity, field },
  };
  return targets[key];
}
