// The ten most frequent words of a text.
import { readText, writeText } from "./entry.as";

class Tally {
  count: i32 = 0;
  constructor(public word: string) {}
}

export function run(input: usize, output: usize): void {
  const tallies = new Map<string, Tally>();
  const words = readText(input).toLowerCase().replaceAll("\n", " ").replaceAll(".", "").split(" ");
  for (let i = 0; i < words.length; i++) {
    const word = words[i];
    if (!tallies.has(word)) tallies.set(word, new Tally(word));
    tallies.get(word).count++;
  }
  const ranked = tallies.values().sort((a, b) => b.count - a.count || a.word.localeCompare(b.word));
  const lines = ranked.slice(0, 10).map<string>((tally) => `${tally.word}: ${tally.count}`);
  writeText(output, lines.join("\n"));
}
