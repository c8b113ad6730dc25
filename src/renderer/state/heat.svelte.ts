/** Execution counts by file and then by line, from 1. */
export type LineCounts = ReadonlyMap<string, ReadonlyMap<number, number>>;

let counts: LineCounts | undefined = $state.raw();

/** What the editor's gutter shows. */
export const heat = {
  set(next: LineCounts | undefined): void {
    counts = next;
  },
  of: (file: string): ReadonlyMap<number, number> | undefined => counts?.get(file),
};
