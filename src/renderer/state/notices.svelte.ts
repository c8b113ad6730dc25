import { diagnosticsOf, isCancellation } from "../connection/failures.ts";
import { describeProblem } from "../problems/place.ts";

export interface Notice {
  readonly text: string;
  readonly help?: string;
  readonly isError?: boolean;
  readonly action?: { readonly label: string; readonly run: () => unknown };
}

const SHOWN_MS = 6000;
const MOST_SHOWN = 3;

/** Short messages in the window's corner. Errors stay until they are dismissed. */
class Notices {
  shown: readonly Notice[] = $state.raw([]);

  tell(text: string, action?: Notice["action"]): void {
    const notice = { text, action };
    this.#add(notice);
    setTimeout(() => this.dismiss(notice), SHOWN_MS);
  }

  readonly error = (error: unknown): void => {
    const [first] = diagnosticsOf(error);
    if (!first || isCancellation(error)) return;
    this.#add({ text: describeProblem(first), help: first.help, isError: true });
  };

  dismiss(notice: Notice): void {
    this.shown = this.shown.filter((other) => other !== notice);
  }

  #add(notice: Notice): void {
    this.shown = [...this.shown.filter(({ text }) => text !== notice.text), notice].slice(-MOST_SHOWN);
  }
}

export const notices = new Notices();
