import { history, isolateHistory } from "@codemirror/commands";
import { Compartment, EditorState } from "@codemirror/state";
import type { ChangeSpec, StateCommand, Transaction } from "@codemirror/state";
import type { EditorView } from "@codemirror/view";
import type { Revision, TextFile } from "../../../protocol/files.ts";
import { engine } from "../../connection/engine.ts";
import { findDrafts, removeFoundDraft, setAside, setDraftsAside, writeDraft } from "./drafts.ts";
import type { Draft, StoredDraft } from "./drafts.ts";

/** Where an editor puts its own extensions while it shows a file. */
export const editorSlot = new Compartment();

const normalise = (text: string): string => text.replace(/\r\n?/g, "\n");

/** The smallest single range in which two texts differ. Replacing only that keeps the cursor and marks in place. */
function difference(before: string, after: string): ChangeSpec {
  const shorter = Math.min(before.length, after.length);
  let head = 0;
  while (head < shorter && before[head] === after[head]) head++;
  let tail = 0;
  while (tail < shorter - head && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  return { from: head, to: before.length - tail, insert: after.slice(head, after.length - tail) };
}

/** A text file in the window. The editor and the forms change it through one undo history. */
export class OpenFile {
  readonly path: string;
  readonly readOnly: boolean;
  readonly isNew: boolean;
  readonly isHeader: boolean;
  /** The text on disk when the file was opened. */
  readonly openedText: string;
  state: EditorState;
  /** Lines end in "\n", whatever the file's own do. The engine puts those back when it saves. */
  text: string;
  /** The version on disk, while it has changed and there are also unsaved edits. */
  conflict: TextFile | undefined = $state.raw();
  /** Other unsaved versions of the file, such as those of windows that have closed. */
  spareDrafts: readonly StoredDraft[] = $state.raw([]);
  view: EditorView | undefined;
  /** The version that the edits started from. */
  #base: TextFile;
  /** The revision that the file had before it was deleted or moved. */
  #lostRevision: Revision = null;
  #hasDraft = false;

  readonly dirty: boolean = $derived.by(() => this.text !== normalise(this.#base.text));

  private constructor(file: TextFile) {
    this.path = file.path;
    this.readOnly = file.readOnly;
    this.isNew = file.isNew ?? false;
    this.isHeader = file.isHeader ?? false;
    this.#base = $state.raw(file);
    this.openedText = normalise(file.text);
    this.text = $state(this.openedText);
    this.state = EditorState.create({
      doc: this.text,
      extensions: [history(), EditorState.readOnly.of(this.isHeader), editorSlot.of([])],
    });
  }

  /** Opens it with any unsaved work from an earlier session. */
  static async restore(disk: TextFile): Promise<OpenFile> {
    const file = new OpenFile(disk);
    let { first, spare } = await findDrafts(disk.path);
    // A proposal can take the name of an experiment that has gone. That one's draft is only offered.
    const isProposal = disk.revision === null && disk.text !== "";
    if (isProposal && first && first.base !== null) {
      await setDraftsAside(disk.path);
      ({ first, spare } = await findDrafts(disk.path));
    }
    if (first) {
      if (!file.exists) file.#lostRevision = first.base;
      file.#load(first);
    }
    const seen = new Set([file.openedText, file.text]);
    for (const draft of spare) {
      if (seen.has(draft.text)) removeFoundDraft(disk.path, draft);
      else file.spareDrafts = [...file.spareDrafts, draft];
      seen.add(draft.text);
    }
    return file;
  }

  /** Shows a spare draft. The edits that it displaces become a spare draft in turn. */
  switchTo(draft: StoredDraft): void {
    const displaced = this.dirty ? [setAside(this.path, this.#draft)] : [];
    this.spareDrafts = [...this.spareDrafts.filter((other) => other !== draft), ...displaced];
    this.#load(draft);
  }

  discardSpare(draft: StoredDraft): void {
    this.spareDrafts = this.spareDrafts.filter((other) => other !== draft);
    removeFoundDraft(this.path, draft);
  }

  /** Makes a stored draft this window's own. */
  #load(draft: StoredDraft): void {
    const disk = this.conflict ?? this.#base;
    const diverged =
      draft.base !== disk.revision && disk.revision !== null && draft.text !== normalise(disk.text);
    this.conflict = diverged ? disk : undefined;
    this.#base = diverged ? { ...disk, revision: draft.base } : disk;
    this.replace(draft.text);
    writeDraft(this.path, this.dirty ? this.#draft : undefined);
    this.#hasDraft = this.dirty;
    removeFoundDraft(this.path, draft);
  }

  get #draft(): Draft {
    return { text: this.text, base: this.#base.revision ?? this.#lostRevision };
  }

  get exists(): boolean {
    return this.#base.revision !== null;
  }

  apply(transactions: readonly Transaction[]): void {
    this.state = transactions.at(-1)?.state ?? this.state;
    this.view?.update(transactions);
    if (!transactions.some(({ docChanged }) => docChanged)) return;
    this.text = this.state.doc.toString();
    this.#keepDraft();
  }

  /** One step of undo. With `joined`, it may merge into the last, as a dragged slider's values do. */
  replace(text: string, joined: boolean = false): void {
    if (text === this.text) return;
    const step = joined ? { userEvent: "input.type.compose" } : { annotations: isolateHistory.of("full") };
    this.apply([this.state.update({ changes: difference(this.text, text), ...step })]);
  }

  run(command: StateCommand): void {
    command({ state: this.state, dispatch: (transaction) => this.apply([transaction]) });
  }

  /** Writes nothing, and sets `conflict`, if the disk has changed. `overwrite` writes over that change. */
  async save(overwrite: boolean = false): Promise<void> {
    const { text } = this;
    const expected = (overwrite && this.conflict ? this.conflict : this.#base).revision;
    const { conflict, revision } = await engine.writeText(this.path, text, expected);
    if (!conflict) return this.#startFrom({ ...this.#base, text, revision });
    await this.follow(revision);
    // The file was only deleted, or written again as it was.
    if (!this.conflict && this.#base.revision !== expected) await this.save();
  }

  /** Loads a change on disk. If that would lose edits, it sets `conflict` instead. */
  async follow(revision?: Revision): Promise<void> {
    if (revision === this.#base.revision) return void (this.conflict = undefined);
    if (revision === null) return this.#startFrom({ ...this.#base, text: "", revision });
    const disk = await engine.readText(this.path);
    const text = normalise(disk.text);
    if (disk.revision === this.#base.revision) return;
    if (!this.dirty) this.revert(disk);
    else if (text === this.text || (!this.conflict && text === normalise(this.#base.text)))
      this.#startFrom(disk);
    else this.conflict = disk;
  }

  /** Goes back to the disk's text. Undo brings the edits back. */
  revert(disk: TextFile = this.conflict ?? this.#base): void {
    this.replace(normalise(disk.text));
    this.#startFrom(disk);
  }

  #startFrom(disk: TextFile): void {
    this.#lostRevision = disk.revision === null ? (this.#base.revision ?? this.#lostRevision) : null;
    this.#base = disk;
    this.conflict = undefined;
    this.#keepDraft();
  }

  #keepDraft(): void {
    if (!this.dirty && !this.#hasDraft) return;
    this.#hasDraft = this.dirty;
    writeDraft(this.path, this.dirty ? this.#draft : undefined);
  }
}

/** Opens a file. If the file has been deleted, opens its draft instead. */
export async function openOrRecover(path: string, read: () => Promise<TextFile>): Promise<OpenFile> {
  const disk = await read().catch(async (error: unknown) => {
    if (!(await findDrafts(path)).first) throw error;
    return { path, text: "", revision: null, readOnly: false };
  });
  return OpenFile.restore(disk);
}
