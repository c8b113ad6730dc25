import { Alignment } from "../analysis/alignment.ts";
import { findLoopTests } from "../analysis/loop-tests.ts";
import { LoopForest, type Loop } from "../analysis/loops.ts";
import { findLiveValues } from "../ir/liveness.ts";
import { constantOperand } from "../ir/peephole-arithmetic.ts";
import { PASS, rewrite } from "../ir/rewrite.ts";
import { constantOf, type IrFunction, type Value } from "../ir/value.ts";
import { Variable } from "../ir/variables.ts";

/** A counter's first value has a region's address in it if its constant part is this far from zero. */
const ADDRESS_LIKE = 2 ** 15;

/** A loop's phi that starts at `base + offset`, and grows by `step` in each turn. */
interface Counter {
  readonly phi: Value;
  readonly first: Value;
  readonly base: Value | undefined;
  readonly offset: number;
  readonly step: number;
}

/** The counter that is kept for all those with its base and step. It leaves out `offset`. */
interface Kept extends Counter {
  readonly variable: Variable;
  current?: Value;
}

/** An exit test `counter + lead == limit`, or `!=`, that can watch another counter instead. */
interface MovedTest {
  readonly counter: Counter;
  readonly lead: number;
  readonly limit: Value;
  readonly other: Counter;
}

/**
 * Leaves a loop as few counters as it can. Toolchains give each array a pointer of its own, and lowering adds a word
 * index beside each, with the region's address still in it.
 */
export function mergeCounters(code: IrFunction): IrFunction {
  const forest = new LoopForest(code);
  const live = findLiveValues(code);
  const kept = new Map<Value, { counter: Counter; into: Kept }>();
  const tests = new Map<Value, MovedTest>();
  let alignment: Alignment | undefined;
  for (const loop of forest.loops) {
    const counters = loop.header.phis.flatMap((phi) => (live[phi.id] && counterOf(phi, loop)) || []);
    if (counters.length < 2 && counters.every(({ offset }) => Math.abs(offset) < ADDRESS_LIKE)) continue;
    const keepers: Kept[] = [];
    for (const counter of counters) {
      let into = keepers.find(({ base, step }) => base === counter.base && step === counter.step);
      const offset = Math.abs(counter.offset) < ADDRESS_LIKE ? 0 : counter.offset;
      if (!into)
        keepers.push((into = { ...counter, offset: counter.offset - offset, variable: new Variable("i32") }));
      kept.set(counter.phi, { counter, into });
    }
    for (const { block } of findLoopTests(forest, loop)) {
      const test = findMovedTest(block.condition!, counters, loop, (alignment ??= new Alignment(code)));
      if (test) tests.set(block.condition!, test);
    }
  }
  if (kept.size === 0) return code;

  return rewrite(code, (rewriter) => {
    const { builder } = rewriter;
    return {
      edge(from, to) {
        for (const phi of to.phis) {
          const into = kept.get(phi)?.into;
          if (into?.phi !== phi) continue;
          const start = (): Value =>
            builder.op("add", into.base ? rewriter.mapped(into.base) : builder.i32(0), into.offset);
          builder.set(
            into.variable,
            from.order < to.order ? start() : builder.op("add", into.current!, into.step),
          );
        }
      },
      phi(phi) {
        const { counter, into } = kept.get(phi) ?? {};
        if (!counter || !into) return PASS;
        into.current ??= builder.get(into.variable);
        return builder.op("add", into.current, counter.offset - into.offset);
      },
      instruction(value) {
        const test = tests.get(value);
        if (!test) return PASS;
        const { counter, lead, limit, other } = test;
        builder.hoistsInvariants = true;
        const start = builder.op("add", rewriter.mapped(counter.first), lead);
        const gap = builder.op("sub", rewriter.mapped(limit), start);
        const repeats = builder.op(
          "div_u",
          counter.step > 0 ? gap : builder.op("neg", gap),
          Math.abs(counter.step),
        );
        // The test is on the other counter's next value, so that its present one can die.
        const { into } = kept.get(other.phi)!;
        const first = builder.op(
          "add",
          rewriter.mapped(other.first),
          into.offset - other.offset + other.step,
        );
        const last = builder.op("add", first, builder.op("mul", repeats, other.step));
        builder.hoistsInvariants = false;
        return builder.compare(value.op as "eq" | "ne", builder.op("add", into.current!, other.step), last);
      },
    };
  });
}

function counterOf(phi: Value, { header, latches }: Loop): Counter | undefined {
  if (phi.args.length !== 2) return undefined;
  const back = header.predecessors.indexOf(latches[0]!);
  const [next, first] = [phi.args[back]!, phi.args[1 - back]!];
  const step = constantOperand(next, "add");
  if (step === undefined || next.args[0] !== phi || first.op === "undefined") return undefined;
  const offset = constantOf(first) ?? constantOperand(first, "add");
  return {
    phi,
    first,
    base: offset === undefined ? first : first.args[0],
    offset: (offset ?? 0) | 0,
    step: step | 0,
  };
}

/** A counter with a smaller step cannot wrap around any sooner, so it can count the same turns. */
function findMovedTest(
  { op, args }: Value,
  counters: readonly Counter[],
  { header }: Loop,
  alignment: Alignment,
): MovedTest | undefined {
  if (op !== "eq" && op !== "ne") return undefined;
  const limit = args.find(({ block }) => (block?.order ?? -1) < header.order);
  const tested = args.find((each) => each !== limit)!;
  const lead = constantOperand(tested, "add");
  const counter = counters.find(({ phi }) => phi === (lead === undefined ? tested : tested.args[0]));
  if (!limit || !counter) return undefined;
  const stride = Math.abs(counter.step);
  const other = counters.find(({ step }) => Math.abs(step) < stride);
  const [from, to] = [alignment.remainder(counter.first, stride), alignment.remainder(limit, stride)];
  const lands = from !== undefined && to !== undefined && (from + (lead ?? 0) - to) % stride === 0;
  return other && lands && (stride & (stride - 1)) === 0
    ? { counter, lead: lead ?? 0, limit, other }
    : undefined;
}
