import { expect, it } from "vitest";
import { judgeSubgroups } from "../../../src/main/doctor/subgroups.ts";
import { anonymize } from "../../../src/main/doctor/system.ts";

it.each([
  ["/home/ada", "cannot read /home/ada/work/secret plans/k.wat: denied", "cannot read k.wat: denied"],
  ["/home/ada", "/opt/a/x.json:/home/ada/y.json", "x.json:y.json"],
  ["/home/ada", "from /a/b to /c/d", "from b to d"],
  ["/Users/ada", "at file:///Users/ada/scoria/out/cli.js", "at cli.js"],
  ["C:\\Users\\Ada King", "C:\\Users\\Ada King\\icd.json;D:\\My Work\\b.json", "icd.json;b.json"],
  ["C:\\Users\\Ada King", "open 'c:/users/ada king/k.wat'", "open 'k.wat'"],
  ["C:\\Users\\Ada King", "\\\\server\\share\\k.json in C:\\Users\\Ada King", "k.json in ~"],
  ["/home/ada", "6.8.0-Ada-custom on engine.lan, adapter 1/2", "6.8.0-[name]-custom on [name], adapter 1/2"],
  ["/", "i32.div_u(7, 2) gave 4", "i32.div_u(7, 2) gave 4"],
])("with the home %s, hides what is personal in %s", (home, text, expected) => {
  expect(anonymize(text, { home, names: ["engine.lan", "ada"] })).toBe(expected);
});

/** What a correct device writes, if its subgroups are of `size` invocations that are `stride` apart. */
function subgroupsOf(size: number, stride: number): [Uint32Array, Uint32Array] {
  const inputs = Uint32Array.from({ length: 256 }, (_, id) => Math.imul(id, 0x9e3779b1) >>> 3);
  const words = [...inputs].flatMap((_, id) => {
    const lane = Math.floor(id / stride) % size;
    const leader = id - lane * stride;
    const values = Array.from({ length: size }, (_, other) => inputs[leader + other * stride]);
    const ballot = parseInt(
      values
        .slice(0, 32)
        .reverse()
        .map((value) => value & 1)
        .join(""),
      2,
    );
    const scan = values.slice(0, lane).reduce((a, b) => a ^ b, 0);
    return [
      leader,
      lane,
      size,
      values.reduce((a, b) => a + b),
      scan,
      values[lane ^ 1],
      ballot,
      +values.some((value) => value % 32 === 0),
    ];
  });
  return [inputs, Uint32Array.from(words)];
}

it("judges the subgroups of GPUs", () => {
  const judged = [
    judgeSubgroups(...subgroupsOf(32, 1), 32),
    judgeSubgroups(...subgroupsOf(64, 1), 64),
    judgeSubgroups(...subgroupsOf(16, 2), 16),
    judgeSubgroups(...subgroupsOf(8, 1), 32),
    judgeSubgroups(...subgroupsOf(8, 1), 32, true),
  ];
  expect(judged.map(({ status }) => status)).toEqual(["passed", "passed", "warning", "failed", "warning"]);
});
