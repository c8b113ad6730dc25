// The debugger's session, its breakpoints and its searches. They are state, and not a part of the Debug panel, because
// the editor shows them and the viewer, Verify and Problems all start them.
import type {
  BuildComparison,
  DebugFrame,
  DebugMove,
  DebugSession,
  DebugStart,
  DebugStop,
  FrameView,
  SourceLine,
} from "../../../protocol/debug.ts";
import type { Place } from "../../../protocol/diagnostic.ts";
import { isShaderLanguage, languageOf, WAT_VIEW_FILE } from "../../../protocol/source.ts";
import { engine, onEngineEvent } from "../../connection/engine.ts";
import { diagnosticsOf, isCancellation } from "../../connection/failures.ts";
import { layout } from "../layout.svelte.ts";
import { playback } from "../playback.svelte.ts";
import { workbench } from "../workbench.svelte.ts";
import { Attempt } from "./attempt.svelte.ts";
import { breakpoints } from "./breakpoints.svelte.ts";

/** A held key must not go on stepping long after it is let go. */
const MOST_WAITING_MOVES = 8;

/** Where the session is, and which of its calls is shown. */
interface Position {
  readonly stop: DebugStop;
  readonly frame: number;
  readonly view: FrameView;
}

class Debugger {
  readonly attempt = new Attempt();
  session: DebugSession | undefined = $derived(workbench.untilNextProject(undefined));
  position: Position | undefined = $derived(workbench.untilNextProject(undefined));
  comparison: BuildComparison | undefined = $state.raw();
  /** Expressions whose values are shown at each stop. */
  watches: readonly string[] = $derived(workbench.untilNextProject([]));
  /** Where a session starts when nothing else says. */
  invocation: number = $derived(workbench.untilNextProject(0));
  iteration: number = $derived((void workbench.stepIndex, workbench.untilNextProject(0)));
  #fingerprint: string | undefined = $state();
  #moves: Promise<unknown> = Promise.resolve();
  #waitingMoves = 0;

  constructor() {
    onEngineEvent("disconnected", () => (this.session = this.position = undefined));
  }

  /** The selected step runs as WebAssembly. */
  get canStart(): boolean {
    return workbench.step !== undefined && !isShaderLanguage(languageOf(workbench.step.step.kernel));
  }

  /** The experiment or a kernel has changed, so the session's lines may no longer be the editor's. */
  get isStale(): boolean {
    return this.session !== undefined && this.#fingerprint !== workbench.project.lineFingerprint;
  }

  get frame(): DebugFrame | undefined {
    return this.position?.stop.frames[this.position.frame];
  }

  /** With no `start`, it begins at the first line of the chosen invocation. */
  start(start: DebugStart = this.#chosenStart()): Promise<void> {
    return this.#begin(start, false);
  }

  startAt(at: SourceLine): Promise<void> {
    return this.start(this.#chosenStart(at));
  }

  /** Starts again with the kernel as it now is, and goes to the first breakpoint, if there is one. */
  startAndContinue(): Promise<void> {
    return this.#begin(this.#chosenStart(), true);
  }

  move(move: Omit<DebugMove, "breakpoints">): Promise<void> {
    return this.#go(() => engine.debugMove({ ...move, breakpoints: breakpoints.all }));
  }

  switchTo(invocation: number): Promise<void> {
    return this.#go(() => engine.debugSwitch(invocation));
  }

  async selectFrame(frame: number): Promise<void> {
    const { position } = this;
    const view = await engine.debugFrame(frame);
    if (!position || position !== this.position) return;
    this.position = { ...position, frame, view };
    this.#showLine();
  }

  /** Shows a line without taking the focus, so that the keys go on stepping. */
  reveal({ file, line }: Place): void {
    if (file === WAT_VIEW_FILE) layout.showCode("wat");
    else void workbench.reveal({ file, line }, "follow");
  }

  async close(): Promise<void> {
    this.session = this.position = undefined;
    if (this.attempt.isWorking) await engine.stop();
    await engine.debugClose();
  }

  #chosenStart(at?: SourceLine): DebugStart {
    const { invocation, iteration } = this;
    return { kind: "invocation", step: workbench.step?.index ?? 0, iteration, invocation, at };
  }

  #begin(start: DebugStart, continues: boolean): Promise<void> {
    playback.pause();
    layout.show("debugger");
    return this.#inTurn(async () => {
      const { document, lineFingerprint: fingerprint } = workbench.project;
      const session = await this.attempt.run("Starting the debugger", (options) =>
        engine.debugStart(document, start, options),
      );
      if (!session) return;
      [this.session, this.#fingerprint, this.comparison] = [session, fingerprint, undefined];
      workbench.selectStep(session.step);
      this.iteration = session.iteration;
      this.#arrive(session.stop);
      if (session.build === "debug") void this.#compareBuilds(session);
      if (!continues || this.isStale || breakpoints.all.length === 0) return;
      await this.#travel(() =>
        engine.debugMove({ kind: "continue", mayStay: true, breakpoints: breakpoints.all }),
      );
    });
  }

  #go(call: () => Promise<DebugStop>): Promise<void> {
    return this.#inTurn(() => this.#travel(call));
  }

  async #travel(call: () => Promise<DebugStop>): Promise<void> {
    const { session } = this;
    const stop = session && (await this.attempt.run("Debugging", call, true));
    if (stop && session === this.session) this.#arrive(stop);
  }

  /** Keys can come faster than the engine answers, and each of them counts. */
  #inTurn(work: () => Promise<void>): Promise<void> {
    if (this.#waitingMoves >= MOST_WAITING_MOVES) return Promise.resolve();
    this.#waitingMoves++;
    const done = this.#moves.then(work).finally(() => this.#waitingMoves--);
    this.#moves = done.catch(() => undefined);
    return done;
  }

  #arrive(stop: DebugStop): void {
    this.position = { stop, frame: stop.frame, view: stop };
    this.invocation = stop.invocation;
    this.#showLine();
  }

  #showLine(): void {
    if (this.frame && !this.isStale) this.reveal(this.frame);
  }

  async #compareBuilds(session: DebugSession): Promise<void> {
    const comparison = await engine.debugCompare().catch((error: unknown) => {
      const cause = isCancellation(error) ? "it was stopped" : diagnosticsOf(error)[0]?.message;
      return {
        differs: false,
        message: `The debug build was not compared with the optimised one: ${cause}.`,
      };
    });
    if (session === this.session) this.comparison = comparison;
  }
}

export const debug = new Debugger();
