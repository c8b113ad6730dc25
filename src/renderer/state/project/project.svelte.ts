// An open experiment's files: their text, undo history and drafts, and what can be worked out from that text.
// Opening another experiment replaces all of it at once, so nothing of the old one can linger.
import { untrack } from "svelte";
import { SvelteMap } from "svelte/reactivity";
import { parseExperiment } from "../../../experiment/parse.ts";
import type { ParsedExperiment } from "../../../experiment/parse.ts";
import { kernelSteps } from "../../../experiment/steps.ts";
import type { LocatedStep } from "../../../experiment/steps.ts";
import type { ExperimentDocument } from "../../../protocol/run.ts";
import { isShaderLanguage, languageOf } from "../../../protocol/source.ts";
import { engine } from "../../connection/engine.ts";
import { folderOf, joinPath } from "../../connection/paths.ts";
import { fingerprintsOf, stripComments } from "./fingerprint.ts";
import type { Fingerprints } from "./fingerprint.ts";
import { openOrRecover } from "./open-file.svelte.ts";
import type { OpenFile } from "./open-file.svelte.ts";

function isTextKernel(name: string): boolean {
  return !["wasm", "spirv", undefined].includes(languageOf(name));
}

/** An open experiment, and the kernel sources that it names. */
export class Project {
  /** By the name that the experiment gives them. */
  readonly sources = new SvelteMap<string, OpenFile>();
  readonly unreadable = new SvelteMap<string, unknown>();
  /** False until the user asks for a run. Before that, no compiler even reads its kernels. */
  trusted = $state(false);
  /** Counts the changes on disk to the other inputs: binaries, headers and data. */
  outsideChanges = $state(0);
  /** The name of each upload, by the name of the copy that took its place. */
  readonly #originals = new SvelteMap<string, string>();
  readonly #loads = new Map<string, Promise<void>>();

  readonly parsed: ParsedExperiment = $derived.by(() => parseExperiment(this.file.text, this.file.path));
  readonly steps: readonly LocatedStep[] = $derived(kernelSteps(this.parsed.experiment ?? { steps: [] }));
  readonly files: readonly OpenFile[] = $derived.by(() => [
    ...new Set([this.file, ...this.sources.values()]),
  ]);
  readonly dirty: boolean = $derived(this.files.some((file) => file.dirty));

  /** Some step can run on the CPU, as a shader cannot. */
  readonly hasWebAssembly: boolean = $derived(
    this.steps.some(({ step }) => !isShaderLanguage(languageOf(step.kernel))),
  );

  readonly kernels: readonly OpenFile[] = $derived(
    this.steps.flatMap(({ step }) => this.sources.get(step.kernel) ?? []),
  );

  /** A new object whenever anything that a run would read has changed. Saving changes nothing. */
  readonly document: ExperimentDocument = $derived.by(() => {
    void this.outsideChanges;
    const texts = this.kernels.map((file) => ({ file, text: file.text }));
    const unsaved = untrack(() => texts.filter(({ file }) => file.dirty)).map(
      ({ file, text }) => [file.path, text] as const,
    );
    return { path: this.file.path, text: this.file.text, unsaved: Object.fromEntries(unsaved) };
  });

  /** The code of each kernel that is text, line for line, by the name that the experiment gives it. */
  readonly code: ReadonlyMap<string, string> = $derived.by(() => {
    const named = [...this.sources].filter(([, file]) => this.kernels.includes(file));
    return new Map(named.map(([name, { path, text }]) => [name, stripComments(path, text)]));
  });

  /** A result is current for as long as the fingerprint of its kind stays the same. */
  readonly fingerprints: Fingerprints = $derived.by(() => {
    const { experiment } = this.parsed;
    if (!experiment) return { timing: this.file.text, run: this.file.text, sweep: this.file.text };
    const contentsOf = (name: string): string =>
      `${this.outsideChanges} ${this.code.get(name)?.replace(/\n+/g, "\n").trim() ?? this.#originals.get(name) ?? name}`;
    return fingerprintsOf(experiment, contentsOf);
  });

  /** For results that name lines, as the debugger's do. It also changes when code only moves. */
  readonly lineFingerprint: string = $derived.by(() =>
    JSON.stringify([this.fingerprints.run, ...this.code.values()]),
  );

  /** `origin` is what was opened: the experiment, or the bare kernel that it was proposed for. */
  constructor(
    readonly file: OpenFile,
    readonly origin: string,
  ) {}

  resolve(name: string): string {
    return joinPath(folderOf(this.file.path), name);
  }

  /** Records that two names stand for the same contents, so that changing one for the other outdates nothing. */
  noteCopy(original: string, copy: string): void {
    this.#originals.set(copy, original);
  }

  /** Drops every unsaved edit. Undo brings each file's back. */
  revert(): void {
    for (const file of this.files) file.revert();
  }

  async loadSources(): Promise<void> {
    const names = this.steps.map(({ step }) => step.kernel).filter(isTextKernel);
    await Promise.all(names.map((name) => this.loadSource(name)));
  }

  /** The open file at a path, which is read if need be. If it cannot be, `unreadable` says why. */
  async open(path: string): Promise<OpenFile | undefined> {
    const known = this.files.find((file) => file.path === path);
    if (!known) await this.loadSource(path);
    return known ?? this.sources.get(path);
  }

  /** Reads a source once. One that could not be read is tried again. */
  loadSource(name: string): Promise<void> {
    const load = this.#loads.get(name) ?? this.#read(name);
    this.#loads.set(name, load);
    return load;
  }

  async #read(name: string): Promise<void> {
    try {
      const file = await openOrRecover(this.resolve(name), () => engine.readText(name, this.file.path));
      this.sources.set(name, this.files.find(({ path }) => path === file.path) ?? file);
      this.unreadable.delete(name);
    } catch (error) {
      this.unreadable.set(name, error);
      this.#loads.delete(name);
    }
  }
}
