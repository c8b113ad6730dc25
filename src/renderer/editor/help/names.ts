import { syntaxTree } from "@codemirror/language";
import type { EditorState } from "@codemirror/state";
import type { ApiItem } from "../../../protocol/kernel-api.ts";
import type { KernelLanguage } from "../../../protocol/source.ts";

/** A name with its qualifiers, such as `subgroup::lane` or `p.x`, at the end of a text. */
export const NAME_AT_END = /(?:\w+(?:\.|::))*\w*$/;

/** The start of a WAT import's name, at the end of a text. */
export const IMPORT_AT_END = /"spv"\s+"([^"\s]*)$/;

/** Comments and strings get no help. */
export function isInProse(state: EditorState, position: number): boolean {
  return /comment|string/i.test(syntaxTree(state).resolveInner(position, -1).name);
}

/** A language's API, and how to find its names in a text. */
export class Names {
  readonly #byName: ReadonlyMap<string, ApiItem>;

  constructor(
    readonly language: KernelLanguage,
    readonly items: readonly ApiItem[],
  ) {
    // A Rust macro's name ends in "!", which is not part of the word.
    this.#byName = new Map(items.map((item) => [item.name.replace(/!$/, ""), item]));
  }

  get(name: string): ApiItem | undefined {
    return this.#byName.get(name.replace(/^scoria::/, "").replace(/^buffer:\d+:\d+:/, "buffer:0:0:"));
  }

  /** The item whose name is at a position. */
  at(state: EditorState, position: number): { item: ApiItem; from: number; to: number } | undefined {
    const line = state.doc.lineAt(position);
    const isWat = this.language === "wat";
    const to =
      position + (isWat ? /^[^"\s]*/ : /^\w*/).exec(line.text.slice(position - line.from))![0].length;
    const before = state.sliceDoc(Math.max(line.from, to - 200), to);
    const name = isWat ? IMPORT_AT_END.exec(before)?.[1] : NAME_AT_END.exec(before)![0];
    // In `f().max(0)`, the name is a method's.
    const isMember = before.endsWith(`.${name}`) || before.endsWith(`->${name}`);
    const item = name && (isWat || !(isMember || isInProse(state, to))) && this.get(name);
    return item ? { item, from: to - name.length, to } : undefined;
  }
}
