// The state that panels share: what is open, selected and running, and what went wrong.
// Panels read and change it here, so that they need not import each other.
import { setValue } from "../../experiment/json-edit.ts";
import { parseExperiment } from "../../experiment/parse.ts";
import type { Experiment } from "../../experiment/schema.ts";
import type { JsonPath, LocatedStep } from "../../experiment/steps.ts";
import type { DeviceDescription } from "../../protocol/device.ts";
import { ScoriaError } from "../../protocol/diagnostic.ts";
import type { Diagnostic, Place } from "../../protocol/diagnostic.ts";
import type { ExperimentDocument } from "../../protocol/run.ts";
import { engine, onEngineEvent } from "../connection/engine.ts";
import { diagnosticsOf, isConnectionLoss } from "../connection/failures.ts";
import { layout } from "./layout.svelte.ts";
import { notices } from "./notices.svelte.ts";
import { preferences } from "./preferences.svelte.ts";
import type { OpenFile } from "./project/open-file.svelte.ts";
import type { Project } from "./project/project.svelte.ts";
import { Signatures } from "./project/signatures.svelte.ts";

/** The first line that seems to define or export a function, found by a plain text search. */
function lineOfFunction(text: string, name: string): number {
  // A C++ entry can have a namespace, parameters or a template's arguments.
  const forms = [` ${name.replace(/[(<].*/, "").replace(/.*::/, "")}(`, `(export "${name}"`];
  return text.split("\n").findIndex((line) => forms.some((form) => line.includes(form))) + 1;
}

/** `top` scrolls a place to the top, `edit` also takes the focus, and `follow` scrolls only if it must. */
type RevealManner = "edit" | "top" | "follow";

/** What is open and what is selected. Panels are mounted only once a project is open. */
class Workbench {
  project: Project = $state.raw() as Project;
  signatures: Signatures = $state.raw() as Signatures;
  /** Where file dialogs start. */
  folder = "";
  devices: readonly DeviceDescription[] = $state.raw([]);
  devicesFound: Promise<void> | undefined;
  deviceProblems: readonly Diagnostic[] = $state.raw([]);
  /** An index into `kernelSteps(experiment)`. */
  stepIndex = $state(0);
  bufferName: string | undefined = $state();
  /** A place that the editor has yet to scroll to. */
  revealed: { readonly file: OpenFile; readonly place: Place; readonly manner: RevealManner } | undefined =
    $state.raw();
  /** The files that have tabs of their own, such as headers. */
  tabbed: readonly OpenFile[] = $state.raw([]);
  /** The one of them that is shown in place of the kernel. */
  visited: OpenFile | undefined = $state.raw();

  readonly device: DeviceDescription | undefined = $derived.by(() => {
    const usable = this.devices.filter(({ unusable }) => !unusable);
    const chosen = preferences.current.device;
    const named = usable.filter(({ name }) => name === chosen?.name);
    return named.find(({ index }) => index === chosen?.index) ?? named[0] ?? usable[0];
  });

  get document(): ExperimentDocument {
    return this.project.document;
  }

  get experiment(): Experiment | undefined {
    return this.project.parsed.experiment;
  }

  get step(): LocatedStep | undefined {
    return this.project.steps[this.stepIndex] ?? this.project.steps.at(-1);
  }

  /** The source that the editor shows. A binary kernel has none. */
  get source(): OpenFile | undefined {
    return this.visited ?? (this.step && this.project.sources.get(this.step.step.kernel));
  }

  show(project: Project): void {
    this.project = project;
    this.signatures = new Signatures(project);
    this.revealed = undefined;
    this.tabbed = [];
    if (layout.dialog === "settings") layout.dialog = undefined;
    this.selectStep(0);
    this.bufferName = this.experiment?.show;
    layout.codeView = this.experiment ? "source" : "experiment";
  }

  /** For `$derived`: it makes a value that can be assigned, and is `initial` again when another experiment opens. */
  untilNextProject<Value>(initial: Value): Value {
    void this.project;
    return initial;
  }

  /** Waits for `work`, but cancels the caller if another experiment has been opened in the meantime. */
  async whileOpen<Result>(work: Promise<Result>): Promise<Result> {
    const { project } = this;
    const requireOpen = (): void => {
      if (project !== this.project)
        throw new ScoriaError({ message: "the experiment was closed" }, "cancelled");
    };
    return work.finally(requireOpen);
  }

  /** The window does not wait for it, since a driver can be slow to load. */
  findDevices(): void {
    this.devicesFound = engine.listDevices().then(
      (devices) => void (this.devices = devices),
      (error: unknown) => {
        if (!isConnectionLoss(error)) return void (this.deviceProblems = diagnosticsOf(error));
        const stop = onEngineEvent("connected", () => {
          stop();
          this.findDevices();
        });
      },
    );
  }

  selectDevice({ name, index }: DeviceDescription): void {
    preferences.change({ device: { name, index } });
  }

  selectStep(index: number): void {
    this.stepIndex = index;
    this.visited = undefined;
  }

  /** Selects a step, and scrolls its kernel to the entry. */
  visitStep(index: number): void {
    this.selectStep(index);
    const { source: file, step } = this;
    const line = file && step?.step.entry && lineOfFunction(file.text, step.step.entry);
    if (line) this.revealed = { file, place: { line }, manner: "top" };
  }

  /** Sets a value in the experiment, or with `undefined` removes it. Comments stay, and it can be undone. */
  edit(path: JsonPath, value: unknown): void {
    this.rewrite((text) => setValue(text, path, value));
  }

  /** Applies several edits as one step of undo. A change that would make the experiment invalid is refused. */
  rewrite(change: (text: string) => string, joined: boolean = false): void {
    const text = change(this.project.file.text);
    const { experiment, problems } = parseExperiment(text);
    if (experiment) this.project.file.replace(text, joined);
    else notices.error(problems[0]);
  }

  inspect(bufferName: string): void {
    this.bufferName = bufferName;
    layout.uncover("viewer");
  }

  addTab(file: OpenFile): void {
    if (!this.tabbed.includes(file)) this.tabbed = [...this.tabbed, file];
  }

  closeTab(file: OpenFile): void {
    this.tabbed = this.tabbed.filter((other) => other !== file);
    if (this.visited === file) this.visited = undefined;
  }

  /** Shows a place in the editor: in its step's kernel, or else in a tab of its own. */
  async reveal(place: Place, manner: RevealManner = "edit"): Promise<void> {
    const { project } = this;
    if (place.file === undefined) return;
    const file = await project.open(place.file);
    if (project !== this.project) return;
    if (!file) return notices.error(project.unreadable.get(place.file));
    if (file !== project.file && file !== this.source) {
      const users = project.steps.filter(({ step }) => project.sources.get(step.kernel) === file);
      const user = users.find(({ index }) => index === this.stepIndex) ?? users[0];
      if (user) this.selectStep(user.index);
      else this.addTab((this.visited = file));
    }
    layout.showCode(file === project.file ? "experiment" : "source");
    this.revealed = { file, place, manner };
  }
}

export const workbench = new Workbench();
