// Sets a text in numbered lines of equal width.
import { readText, writeText } from "./entry.as";

const WIDTH = 48;

function spread(words: string[], letters: i32): string {
  let line = words[0];
  let spaces = WIDTH - letters;
  for (let i = 1; i < words.length; i++) {
    const gap = spaces / (words.length - i);
    line += " ".repeat(gap) + words[i];
    spaces -= gap;
  }
  return line;
}

export function run(input: usize, output: usize): void {
  const lines = new Array<string>();
  const paragraphs = readText(input).trim().split("\n");
  for (let p = 0; p < paragraphs.length; p++) {
    const words = paragraphs[p].split(" ");
    let first = 0;
    let letters = 0;
    for (let i = 0; i < words.length; i++) {
      if (letters + words[i].length + (i - first) > WIDTH) {
        lines.push(spread(words.slice(first, i), letters));
        first = i;
        letters = 0;
      }
      letters += words[i].length;
    }
    lines.push(words.slice(first).join(" "));
  }
  const numbered = lines.map<string>((line, index) => (index + 1).toString().padStart(3) + " " + line);
  writeText(output, numbered.join("\n"));
}
