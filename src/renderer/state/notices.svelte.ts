import { diagnosticsOf, isCancellation, isConnectionLoss } from "../connection/failures.ts";
import { describeProblem } from "../connection/place.ts";

export interface Notice {
  readonly text: string;
  readonly help?: string;
  readonly isError?: boolean;
  readonly action?: { readonly label: string; readonly run: () => unknown };
  /** Names what the notice is about, so that `resolve` can remove it when that is over. */
  readonly cause?: string;
}

const SHOWN_MS = 6000;
/** A notice with a button has to be read, weighed and reached. */
const OFFERED_MS = 30_000;
const MOST_SHOWN = 3;

/** Short messages at the foot of the sidebar. An error stays until it is dismissed, or its cause has gone. */
class Notices {
  shown: readonly Notice[] = $state.raw([]);

  tell(text: string, extras: Pick<Notice, "action" | "cause"> = {}): void {
    const notice = { text, ...extras };
    this.#add(notice);
    setTimeout(() => this.dismiss(notice), extras.action ? OFFERED_MS : SHOWN_MS);
  }

  /** Shows an error that the next edit or run makes obsolete. */
  readonly error = (error: unknown): void => this.#addError(error);

  /** Does some work. If it fails, the error stays until work with the same `cause` succeeds. */
  async attempt(cause: string, work: () => unknown): Promise<void> {
    const earlier = this.shown.filter((notice) => notice.cause === cause);
    try {
      await work();
    } catch (error) {
      this.#addError(error, cause);
    }
    for (const notice of earlier) this.dismiss(notice);
  }

  resolve(cause: string): void {
    this.#remove((notice) => notice.cause === cause);
  }

  /** Removes the errors that `error` showed. */
  dismissPassingErrors(): void {
    this.#remove(({ isError = false, cause }) => isError && cause === undefined);
  }

  dismiss(notice: Notice): void {
    this.#remove((other) => other === notice);
  }

  clear(): void {
    this.shown = [];
  }

  #addError(error: unknown, cause?: string): void {
    const [first] = diagnosticsOf(error);
    // A banner tells of a lost connection, for just as long as it lasts.
    if (!first || isCancellation(error) || isConnectionLoss(error)) return;
    this.#add({ text: describeProblem(first), help: first.help, isError: true, cause });
  }

  #add(notice: Notice): void {
    this.shown = [...this.shown.filter(({ text }) => text !== notice.text), notice].slice(-MOST_SHOWN);
  }

  #remove(matches: (notice: Notice) => boolean): void {
    if (this.shown.some(matches)) this.shown = this.shown.filter((notice) => !matches(notice));
  }
}

export const notices = new Notices();
