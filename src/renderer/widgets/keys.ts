const IS_APPLE = /Mac|iPhone|iPad/.test(navigator.platform);

const APPLE_SIGNS: Readonly<Record<string, string>> = { Mod: "⌘", Shift: "⇧", Alt: "⌥", Enter: "↩" };
const PUNCTUATION: Readonly<Record<string, string>> = { ".": "Period", ",": "Comma", "\\": "Backslash" };

/** How this platform writes a key such as "Mod+Shift+P". `Mod` is Command on a Mac and Control elsewhere. */
export function formatKey(key: string): string {
  if (!IS_APPLE) return key.replace("Mod", "Ctrl");
  return key
    .split("+")
    .map((part) => APPLE_SIGNS[part] ?? part)
    .join("");
}

/** On a Mac, Option and a key type a character: # and the brackets, on some keyboards. */
export function typesCharacter(event: KeyboardEvent): boolean {
  return IS_APPLE && event.altKey && !event.metaKey && event.key.length === 1;
}

export function matchesKey(event: KeyboardEvent, key: string): boolean {
  const parts = key.split("+");
  const name = parts.at(-1) ?? "";
  const [mod, other] = IS_APPLE ? [event.metaKey, event.ctrlKey] : [event.ctrlKey, event.metaKey];
  if (other || mod !== parts.includes("Mod")) return false;
  if (event.shiftKey !== parts.includes("Shift") || event.altKey !== parts.includes("Alt")) return false;
  if (event.key.toLowerCase() === name.toLowerCase()) return true;
  // Option, Shift and non-Latin layouts change the character, so fall back on the key's position.
  return (
    !/^[a-z]$/i.test(event.key) && [`Key${name}`, `Digit${name}`, PUNCTUATION[name]].includes(event.code)
  );
}
