// The window's look. tokens.css defines every colour and size once for light and dark, and this file
// switches between them and hands the same values to canvases.
import { MediaQuery } from "svelte/reactivity";

export type ThemeChoice = "system" | "light" | "dark";

const SERIES_COUNT = 8;

class Theme {
  readonly #systemIsDark = new MediaQuery("prefers-color-scheme: dark");
  choice: ThemeChoice = $state("system");
  readonly name: "light" | "dark" = $derived.by(() => {
    if (this.choice !== "system") return this.choice;
    return this.#systemIsDark.current ? "dark" : "light";
  });

  /** Makes the style sheets follow `name`. */
  apply(): void {
    if (document.documentElement.dataset.theme !== this.name)
      document.documentElement.dataset.theme = this.name;
  }

  /** A token's value, such as `color("accent")`, for canvases. An effect that reads it follows the theme. */
  color(token: string): string {
    this.apply();
    return getComputedStyle(document.documentElement).getPropertyValue(`--${token}`).trim();
  }

  /** The colour of a chart's series, counted from 0. */
  series(index: number, opacity: number = 1): string {
    const color = this.color(`series-${(index % SERIES_COUNT) + 1}`);
    const alpha = Math.round(opacity * 255).toString(16);
    return color + alpha.padStart(2, "0");
  }
}

export const theme = new Theme();
