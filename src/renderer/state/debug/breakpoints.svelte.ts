import type { Breakpoint } from "../../../protocol/debug.ts";
import { workbench } from "../workbench.svelte.ts";

export type FileBreakpoint = Breakpoint & { readonly file: string };

const isSame = (a: FileBreakpoint, b: FileBreakpoint): boolean => a.file === b.file && a.line === b.line;

/** The open experiment's breakpoints. They outlast a debugging session. */
class Breakpoints {
  all: readonly FileBreakpoint[] = $derived(workbench.untilNextProject([]));

  of(file: string): FileBreakpoint[] {
    return this.all.filter((each) => each.file === file);
  }

  toggle(file: string, line: number): void {
    const others = this.all.filter((each) => !isSame(each, { file, line }));
    this.#set(others.length < this.all.length ? others : [...others, { file, line }]);
  }

  setCondition(breakpoint: FileBreakpoint, text: string): void {
    const condition = text.trim() || undefined;
    this.#set(this.all.map((each) => (isSame(each, breakpoint) ? { ...each, condition } : each)));
  }

  /** Keeps a file's breakpoints on their lines through an edit. */
  follow(file: string, newLine: (line: number) => number): void {
    const moved = this.all.map((each) => (each.file === file ? { ...each, line: newLine(each.line) } : each));
    if (moved.some(({ line }, index) => line !== this.all[index]!.line)) this.#set(moved);
  }

  #set(list: readonly FileBreakpoint[]): void {
    this.all = list
      .filter((each, index) => list.findIndex((other) => isSame(each, other)) === index)
      .sort((a, b) => a.file.localeCompare(b.file) || a.line - b.line);
  }
}

export const breakpoints = new Breakpoints();
