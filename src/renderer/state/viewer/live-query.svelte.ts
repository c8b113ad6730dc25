import { untrack } from "svelte";
import type { InspectKind, InspectQuery, InspectResult } from "../../../protocol/inspect.ts";
import { engine } from "../../connection/engine.ts";
import { diagnosticsOf } from "../../connection/failures.ts";
import { runner } from "../runner.svelte.ts";
import { viewer } from "./viewer.svelte.ts";

type Query<Kind extends InspectKind> = InspectQuery<Kind> & { readonly kind: Kind };

export function newChannel(): string {
  return Math.random().toString(36).slice(2);
}

/**
 * The answer to a query, asked again when the query or the buffers change. Construct it during a component's
 * initialisation.
 */
export class LiveQuery<Kind extends InspectKind> {
  /** Why the latest query failed. */
  problem: string | undefined = $state();
  #answer: { readonly query: Query<Kind>; readonly result: InspectResult<Kind> } | undefined = $state.raw();
  #query: Query<Kind> | undefined = $state.raw();
  readonly #channel = newChannel();
  #asked = 0;
  #answered = 0;
  #pendingKey: string | undefined;
  #isOutdated = false;

  constructor(build: () => Query<Kind> | undefined) {
    const key = $derived(JSON.stringify(build()));
    $effect(() => {
      void [key, viewer.revision];
      untrack(() => {
        this.#query = build();
        // During playback, let a query in flight finish. Restarting it for each frame would never give an answer.
        if (key !== undefined && key === this.#pendingKey) this.#isOutdated = true;
        else void this.#ask();
      });
    });
    $effect(() => () => void (this.#query = undefined));
    const view = $derived(JSON.stringify(build()?.view));
    this.#wantedView = () => view;
  }

  readonly #wantedView: () => string | undefined;

  /** The last answer about this view. It stays until the next arrives, so nothing flickers. */
  get answer(): { readonly query: Query<Kind>; readonly result: InspectResult<Kind> } | undefined {
    return JSON.stringify(this.#answer?.query.view) === this.#wantedView() ? this.#answer : undefined;
  }

  get result(): InspectResult<Kind> | undefined {
    return this.answer?.result;
  }

  async #ask(): Promise<void> {
    const query = this.#query;
    const number = ++this.#asked;
    this.#pendingKey = JSON.stringify(query);
    this.#isOutdated = false;
    this.problem = undefined;
    if (!query) return;
    try {
      const result = await engine.inspect<Kind>({ ...query, channel: this.#channel });
      if (number > this.#answered) [this.#answer, this.#answered] = [{ query, result }, number];
    } catch (error) {
      // Errors during a run are ignored: the run replaces the buffers, and the query is sent again when it ends.
      if (number === this.#asked && !runner.busy) {
        this.problem = diagnosticsOf(error)[0]?.message;
        this.#answer = undefined;
      }
    }
    if (number !== this.#asked) return;
    this.#pendingKey = undefined;
    if (this.#isOutdated) void this.#ask();
  }
}
