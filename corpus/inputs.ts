// Seeded inputs. Each function makes the data of one invocation, so neighbours differ in length and in content.
import type { Random } from "../scripts/differential/random.ts";

export type MakeInput = (random: Random) => string | Uint8Array;

const WORDS = (
  "the of and a in to it was on no over under stone notes tones onset river wind window mountain light bright " +
  "earth heart harvest candle yellow below elbow listen silent night thing lava basalt cinder crater trace react " +
  "slowly never nerve valley village morning ash has glass ember ridge dirge smoke field filed thunder rain"
).split(" ");

/** Early words are more common, as in real text. */
function word(random: Random): string {
  return WORDS[random.below(1 + random.below(WORDS.length))]!;
}

function decimal(random: Random): string {
  return `${random.below(1000)}.${random.below(100)}`;
}

export function bytes(random: Random): Uint8Array {
  return Uint8Array.from(random.list(random.between(200, 1000), () => random.below(256)));
}

/** A random walk, like a sound or a row of a picture. */
export function signal(random: Random): Uint8Array {
  let level = random.below(256);
  return bytes(random).map((step) => (level = Math.max(0, Math.min(255, level + (step % 17) - 8))));
}

export function prose(random: Random): string {
  const sentence = (): string => {
    const words = random.list(random.between(4, 12), () => word(random)).join(" ");
    return `${words[0]!.toUpperCase()}${words.slice(1)}.${random.pick([" ", " ", "\n"])}`;
  };
  const sentences = random.list(random.between(4, 12), sentence);
  return sentences.join("").slice(0, 1000).trim();
}

/** A pattern on the first line, then a text to search. */
export function search(random: Random): string {
  const pieces = ["[a-m]+", "\\w*", "t.e", "(in|on|er)", "s?", " ", "[^ ]", "(a|e)+", word(random)];
  return `${random.list(random.between(2, 3), () => random.pick(pieces)).join("")}\n${prose(random).slice(0, 300)}`;
}

export function json(random: Random): string {
  const value = (depth: number): unknown => {
    const children = (): unknown[] => random.list(random.between(1, 4), () => value(depth + 1));
    const kind = depth === 0 ? 0 : random.between(depth < 3 ? 0 : 2, 5);
    if (kind === 0) return Object.fromEntries(children().map((child) => [word(random), child]));
    if (kind === 1) return children();
    if (kind === 2) return random.pick([true, false, null]);
    return kind === 3 ? random.below(20000) - 10000 : `${word(random)}${random.pick(["", "", "\n", '"'])}`;
  };
  const text = JSON.stringify(value(0), undefined, random.below(2));
  return text.length <= 1000 ? text : json(random);
}

/** Arithmetic on whole numbers and `x`. */
export function formula(random: Random): string {
  const term = (depth: number): string => {
    if (depth > 4 || (depth > 1 && random.below(4) === 0))
      return random.pick(["x", `${random.between(1, 99)}`]);
    const text = term(depth + 1) + random.pick([..."++--**/"]) + term(depth + 1);
    return random.below(2) ? `(${text})` : text;
  };
  return term(0);
}

/** Rows of "name,count,price", a few of which lack a count. */
export function sales(random: Random): string {
  const count = (): string => (random.below(20) ? `${random.between(1, 500)}` : "none");
  return random.list(random.between(4, 16), () => `${word(random)},${count()},${decimal(random)}\n`).join("");
}

export function numbers(random: Random): string {
  const number = (): string =>
    random.pick(["", "-"]) + decimal(random) + random.pick(["", "", `e${random.between(-30, 30)}`]);
  return random.list(random.between(4, 16), number).join(" ");
}

/** A program for stack-machine.as.ts. Each definition maps the top of the stack to a new value. */
export function script(random: Random): string {
  const names = ["mix", "stir", "shake"];
  const step = (known: readonly string[]): string =>
    random.pick([`${random.below(99)} ${random.pick(["+", "*", "xor", "max"])}`, "dup * 1 +", ...known]);
  const definitions = names.map((name, index) => {
    const steps = random.list(random.between(2, 4), () => step(names.slice(0, index)));
    return `: ${name} ${steps.join(" ")} ;`;
  });
  const loops = random.list(3, () => `${random.between(1, 6)} times ${random.pick(names)} dup .`);
  return [...definitions, random.below(1000), ...loops].join(" ");
}

/** A solved grid with its digits renamed, and about half of them rubbed out. */
export function sudoku(random: Random): string {
  const unused = [..."123456789"];
  const digits = random.list(9, () => unused.splice(random.below(unused.length), 1)[0]!);
  const solved = (row: number, column: number): string =>
    digits[(3 * row + Math.floor(row / 3) + column) % 9]!;
  return Array.from({ length: 81 }, (_, cell) =>
    random.below(100) < 55 ? "." : solved(Math.floor(cell / 9), cell % 9),
  ).join("");
}
