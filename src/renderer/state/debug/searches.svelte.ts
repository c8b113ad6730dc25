import type {
  BufferElement,
  GridWatch,
  NonFinite,
  NonFiniteSearch,
  WatchRequest,
  WriteHistory,
} from "../../../protocol/debug.ts";
import { engine } from "../../connection/engine.ts";
import { layout } from "../layout.svelte.ts";
import { playback } from "../playback.svelte.ts";
import { runner } from "../runner.svelte.ts";
import { workbench } from "../workbench.svelte.ts";
import { Attempt } from "./attempt.svelte.ts";
import { debug } from "./debugger.svelte.ts";

/** An answer, and the fingerprint of the experiment that it is about. */
type Found<Answer> = (Answer & { readonly fingerprint: string }) | undefined;

/** Questions about every invocation at once: who wrote an element, where a NaN came from, and a variable's values. */
class Searches {
  readonly writesAttempt = new Attempt();
  readonly gridAttempt = new Attempt();
  writes: Found<WriteHistory> = $derived(workbench.untilNextProject(undefined));
  /** The last search for a NaN or an infinity, with what it found and where it could not look. */
  nonFinite: Found<NonFiniteSearch & { readonly kind: NonFinite }> = $derived(
    workbench.untilNextProject(undefined),
  );
  /** What the Watch panel's fields show. */
  gridRequest: WatchRequest | undefined = $derived(workbench.untilNextProject(undefined));
  /** A run takes its buffer away. */
  grid: Found<GridWatch> = $derived((void runner.result, workbench.untilNextProject(undefined)));

  async whoWrote(element: BufferElement): Promise<void> {
    playback.pause();
    layout.show("writes");
    this.writes = undefined;
    const { document, lineFingerprint: fingerprint } = workbench.project;
    const history = await this.writesAttempt.run("Looking for writes", (options) =>
      engine.whoWrote(document, element, options),
    );
    if (history) this.writes = { ...history, fingerprint };
  }

  /** Stops the debugger at the operation that first made one. */
  async findFirst(kind: NonFinite): Promise<void> {
    playback.pause();
    layout.show("debugger");
    this.nonFinite = undefined;
    const { document, lineFingerprint: fingerprint } = workbench.project;
    const search = await debug.attempt.run(`Looking for the first ${nameOf(kind)}`, (options) =>
      engine.findNonFinite(document, kind, options),
    );
    if (!search) return;
    this.nonFinite = { ...search, kind, fingerprint };
    if (search.origin) await debug.start(search.origin.start);
  }

  async watch(request: WatchRequest): Promise<void> {
    playback.pause();
    layout.show("grid");
    [this.gridRequest, this.grid] = [request, undefined];
    const { document, lineFingerprint: fingerprint } = workbench.project;
    const watch = await this.gridAttempt.run(`Watching ${request.expression}`, (options) =>
      engine.watchGrid(document, request, options),
    );
    if (!watch) return;
    this.grid = { ...watch, fingerprint };
    workbench.inspect(watch.buffer.name);
  }

  /** Watches in the run that is being debugged, or else in the selected step's. */
  watchAt(place: Pick<WatchRequest, "file" | "line" | "expression" | "when">): Promise<void> {
    const { session, isStale } = debug;
    const isDebugged = session && !isStale && Object.hasOwn(session.lines, place.file ?? "");
    const { step, iteration } = isDebugged
      ? session
      : { step: workbench.step?.index ?? 0, iteration: debug.iteration };
    return this.watch({ ...place, step, iteration });
  }
}

export function nameOf(kind: NonFinite): string {
  return kind === "nan" ? "NaN" : "infinity";
}

export function isCurrent({ fingerprint }: { readonly fingerprint: string }): boolean {
  return fingerprint === workbench.project.lineFingerprint;
}

export const searches = new Searches();
