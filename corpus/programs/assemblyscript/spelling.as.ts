// Finds the nearest word of a dictionary for each word of a text, by edit distance.
import { readText, writeNumbers } from "./entry.as";

const DICTIONARY = "theory stove rover window mountain bright harvest candle under yellow".split(" ");

function editDistance(from: string, to: string): i32 {
  const row = new Int32Array(to.length + 1);
  for (let j = 0; j <= to.length; j++) row[j] = j;
  for (let i = 1; i <= from.length; i++) {
    let diagonal = row[0];
    row[0] = i;
    for (let j = 1; j <= to.length; j++) {
      const replaced = diagonal + i32(from.charCodeAt(i - 1) != to.charCodeAt(j - 1));
      diagonal = row[j];
      row[j] = min(replaced, min(row[j], row[j - 1]) + 1);
    }
  }
  return row[to.length];
}

function nearest(word: string): i32 {
  let best = i32.MAX_VALUE;
  for (let i = 0; i < DICTIONARY.length; i++) best = min(best, (editDistance(word, DICTIONARY[i]) << 8) | i);
  return best;
}

export function run(input: usize, output: usize): void {
  const words = readText(input).split(" ", 40);
  const found = words.map<i32>((word) => nearest(word));
  writeNumbers(output, found);
}
