import { preferences } from "../state/preferences.svelte.ts";

const MOST_RECENT = 10;

/** Moves a file to the top of the list. Files with unsaved work never drop off it. */
export function rememberRecent(path: string, unsaved: boolean): void {
  preferences.change(({ recent }) => {
    const all = [{ path, unsaved }, ...recent.filter((other) => other.path !== path)];
    return { recent: all.filter((entry, index) => index < MOST_RECENT || entry.unsaved) };
  });
}
