const LISTED_AT_MOST = 16;

/** Help for a word that is not among `choices`: the one that was probably meant, else all of them. */
export function suggestWord(word: string, choices: readonly string[]): string | undefined {
  if (choices.some((choice) => choice !== word && choice.normalize() === word.normalize())) {
    return "a name that looks the same spells its accents with other Unicode characters; copy that one";
  }
  const allowed = Math.max(1, Math.floor(word.length / 3));
  const near = choices
    .filter((choice) => Math.abs(choice.length - word.length) <= allowed)
    .map((choice) => ({ choice, distance: editDistance(word.toLowerCase(), choice.toLowerCase()) }))
    .filter(({ distance }) => distance <= allowed)
    .sort((a, b) => a.distance - b.distance);
  const [best, next] = near;
  if (best && best.distance !== next?.distance) return `did you mean "${best.choice}"?`;
  if (choices.length === 0 || choices.length > LISTED_AT_MOST) return undefined;
  return `the choices are ${choices.map((choice) => `"${choice}"`).join(", ")}`;
}

function editDistance(from: string, to: string): number {
  let row = Array.from({ length: to.length + 1 }, (_, index) => index);
  for (let i = 0; i < from.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < to.length; j++) {
      next.push(Math.min(row[j + 1]! + 1, next[j]! + 1, row[j]! + Number(from[i] !== to[j])));
    }
    row = next;
  }
  return row[to.length]!;
}
