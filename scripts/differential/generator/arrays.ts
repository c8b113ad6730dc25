// An array that is filled, or nearly, and then read. The compiler gives such an array its first contents only where a
// read can see them, so the faults to find are a word short, a skipped turn and a store that may not run.
import { type Code, fragment, type Part, statement } from "../code.ts";
import type { Random } from "../random.ts";

/** Clear of every other address that a module means to use. */
const ARRAY_ADDRESS = 0x2000;
const ROW = 4;

function element(index: string): string {
  return `(i32.add (i32.const ${ARRAY_ADDRESS}) (i32.shl ${index} (i32.const 2)))`;
}

function store(index: string): string {
  return `(i32.store ${element(index)} (i32.add (i32.mul (local.get $sum) (i32.const 3)) ${index}))`;
}

function accumulate(index: string): string {
  return `(local.set $sum (i32.add (i32.mul (local.get $sum) (i32.const 31)) (i32.load ${element(index)})))`;
}

/** Runs `body` with the counter from `first` towards `end`, which it must reach. */
function count(
  counter: string,
  first: number,
  end: number,
  step: number,
  body: Part,
  isTopTested: boolean,
): Part {
  const goesOn = `(i32.ne (local.get ${counter}) (i32.const ${end}))`;
  const advance = `(local.set ${counter} (i32.add (local.get ${counter}) (i32.const ${step})))`;
  return fragment`(local.set ${counter} (i32.const ${first})) (block ${counter}_done (loop ${counter}_next
    ${isTopTested ? `(br_if ${counter}_done (i32.eqz ${goesOn}))` : ""} ${body} ${advance}
    ${isTopTested ? `(br ${counter}_next)` : `(br_if ${counter}_next ${goesOn})`}))`;
}

/** The data segment and the function `$arrays`, which makes an i32 from one. */
export function arrayFields(random: Random): Part {
  const length = random.pick([16, 32, 64, 256, 256]);
  const someBits = (mask: number): string =>
    `(i32.and (i32.shr_u (local.get $seed) (i32.const ${random.below(4)})) (i32.const ${mask}))`;
  const anyIndex = (): string => someBits(length - 1);
  const loop = (counter: string, turns: number, step: number, body: Part): Part => {
    const [first, end] = [random.chance(0.1) ? step : 0, turns - (random.chance(0.1) ? step : 0)];
    const exit = `(br_if ${random.chance(0.5) ? counter : "$i"}_done (i32.eq (local.get ${counter}) ${someBits(7)}))`;
    const turn = random.chance(0.15)
      ? random.pick([
          [exit, body],
          [body, exit],
        ])
      : body;
    return random.chance(0.7)
      ? count(counter, first, end, step, turn, random.chance(0.3))
      : count(counter, end - step, first - step, -step, turn, random.chance(0.3));
  };
  const sometimes = (part: Part): Part =>
    random.chance(0.1) ? fragment`(if ${someBits(1)} (then ${part}))` : part;
  const next = "(i32.add (local.get $i) (i32.const 1))";
  const fill = (): Part =>
    random.weighted([
      [3, () => loop("$i", length, 1, sometimes(store("(local.get $i)")))],
      [1, () => loop("$i", length, 2, [store("(local.get $i)"), random.chance(0.8) ? store(next) : ""])],
      [
        2,
        () =>
          loop(
            "$i",
            length,
            ROW,
            sometimes(loop("$j", ROW, 1, store("(i32.add (local.get $i) (local.get $j))"))),
          ),
      ],
    ]);
  const use = (): Code =>
    random.weighted([
      [3, () => statement`${sometimes(store(anyIndex()))}`],
      [1, () => statement`(i32.store8 offset=${random.below(4)} ${element(anyIndex())} (local.get $sum))`],
      [2, () => statement`${accumulate(anyIndex())}`],
    ]);
  // A driver may zero an array by itself, so only other contents show that one was not filled.
  const contents = random.list(4 * length, () => `\\${random.between(16, 255).toString(16)}`).join("");
  return fragment`${random.chance(0.8) ? `(data (i32.const ${ARRAY_ADDRESS}) "${contents}")` : ""}
    (func $arrays (param $seed i32) (result i32) (local $sum i32) (local $i i32) (local $j i32)
      (local.set $sum (local.get $seed))
      ${random.chance(0.2) ? use() : ""} ${random.chance(0.8) ? statement`${sometimes(fill())}` : ""}
      ${random.list(random.between(1, 3), use)}
      ${count("$i", 0, length, 1, accumulate("(local.get $i)"), false)} (local.get $sum))`;
}
