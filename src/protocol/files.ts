import type { KernelApi } from "./kernel-api.ts";
import type { ExperimentDocument } from "./run.ts";
import type { KernelLanguage } from "./source.ts";
import type { MissingCompiler, StarterLanguage, StartingPoint } from "./starters.ts";

export interface Startup {
  readonly version: string;
  /** The file named on the command line. */
  readonly file?: string;
  /** The example to open when there is no file, and no unsaved work to bring back. */
  readonly firstExample: string;
  /** Where file dialogs start. `serve` reaches nothing above it. */
  readonly folder: string;
}

export interface ExampleInfo {
  readonly path: string;
  readonly title: string;
  readonly description: string;
  readonly languages: readonly KernelLanguage[];
  /** A `data:` URL of NAME.png beside NAME.scoria.json. */
  readonly thumbnail?: string;
}

export interface FolderListing {
  readonly path: string;
  /** The parent folder. It is absent in the highest folder that the window may open. */
  readonly parent?: string;
  readonly entries: readonly { readonly name: string; readonly path: string; readonly folder: boolean }[];
}

/** A hash of a file's contents. `null` means that there is no such file. */
export type Revision = string | null;

export interface TextFile {
  readonly path: string;
  readonly text: string;
  readonly revision: Revision;
  /** Examples and uploads can only be saved elsewhere, with `saveAs`. */
  readonly readOnly: boolean;
  /** New made it, and it has not been saved. Such a file is read-only too. */
  readonly isNew?: boolean;
  /** One of Scoria's own headers, which cannot be edited at all. */
  readonly isHeader?: boolean;
}

/** On a conflict nothing was written, and `revision` is the disk's: pass it to overwrite. */
export interface SaveResult {
  readonly conflict: boolean;
  readonly revision: Revision;
}

/** An upload as the experiment names it, and the name of its copy. */
export interface CopiedUpload {
  readonly from: string;
  readonly to: string;
  /** The paths of the upload, and of the files that it includes, which were copied with it. */
  readonly originals: readonly string[];
}

export interface StoredValues {
  readonly entries: readonly (readonly [key: string, value: unknown])[];
  readonly held: readonly string[];
}

/** Starts the stored key of every draft, whatever its version. */
export const DRAFT_KEY_PREFIX = "draft-";

/** Paths that come back are absolute. Relative ones that go in start from `Startup.folder`. */
export interface FilesApi {
  startup(): Promise<Startup>;
  listExamples(): Promise<ExampleInfo[]>;
  /** Makes an experiment from a starting point, outside the user's folders, and returns its path. */
  create(start: StartingPoint, language: StarterLanguage): Promise<string>;
  missingCompilers(): Promise<Partial<Record<StarterLanguage, MissingCompiler>>>;
  kernelApi(language: KernelLanguage): Promise<KernelApi>;
  listFolder(path: string): Promise<FolderListing>;
  /**
   * Opens an experiment. For a bare kernel it proposes one, with revision `null`. It neither runs nor writes
   * anything.
   */
  open(path: string): Promise<TextFile>;
  /** Reads a text file. With `document`, `path` is relative to that experiment. */
  readText(path: string, document?: string): Promise<TextFile>;
  /** How the experiment at `document` should name the file at `path`. */
  relativePath(document: string, path: string): Promise<string>;
  /** Writes atomically, and only if the revision on disk is still `expected`. */
  writeText(path: string, text: string, expected: Revision): Promise<SaveResult>;
  /**
   * Saves under a new path, and mends relative paths. Files that are read-only where they are go along, with
   * their unsaved text. Without `overwrite`, returns the files that it would replace and writes nothing.
   */
  saveAs(
    document: ExperimentDocument,
    path: string,
    overwrite?: boolean,
  ): Promise<{ readonly saved: TextFile } | { readonly conflicts: readonly string[] }>;
  /**
   * Copies the uploads that the experiment names into its folder, with their unsaved text, since uploads expire.
   * It replaces no file, and does not write the experiment.
   */
  copyUploads(document: ExperimentDocument): Promise<CopiedUpload[]>;
  /** Keeps files that were dropped on a browser, together in one folder, and returns their paths. */
  upload(files: readonly { readonly name: string; readonly bytes: Uint8Array }[]): Promise<string[]>;
  /** Replaces the set of files for which `fileChanged` fires. */
  watch(paths: readonly string[]): Promise<void>;
  /** The user's own store, for drafts, recent files and preferences. Values are JSON; `undefined` removes. */
  readStored(key: string): Promise<unknown>;
  writeStored(key: string, value: unknown): Promise<void>;
  /** The stored values whose keys start with `prefix`, and those of such keys that a connected window holds. */
  listStored(prefix: string): Promise<StoredValues>;
  /** Replaces the set of keys that this window holds, so that other windows know to leave them alone. */
  holdStored(keys: readonly string[]): Promise<void>;
}

export interface FilesEvents {
  /** It also fires for the window's own saves, with the revision that they returned. */
  fileChanged(path: string, revision: Revision): void;
}
