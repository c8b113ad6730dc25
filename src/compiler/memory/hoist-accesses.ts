import { LoopForest, type Loop } from "../analysis/loops.ts";
import { dominates } from "../ir/dominance.ts";
import { findLiveValues } from "../ir/liveness.ts";
import { PASS, rewrite } from "../ir/rewrite.ts";
import { isImmutable, type WordArray } from "../ir/subjects.ts";
import { Block, type IrFunction, type Value, type ValueOf } from "../ir/value.ts";
import { Variable } from "../ir/variables.ts";

type Access = ValueOf<"read" | "write">;

/** An element of a buffer that a loop keeps in a variable. */
interface Held {
  readonly loop: Loop;
  readonly accesses: readonly Access[];
  readonly variable: Variable;
}

/**
 * Reads an element once before a loop, and writes it once after, where the loop would do so in every turn: as in
 * `c[i] += a[k] * b[k]`. A toolchain cannot, since its pointers may overlap. The builder hoists the reads of buffers that
 * nothing writes; this is for the others. It runs after traps are lowered, so a store that a trap can stop stays.
 */
export function hoistAccesses(code: IrFunction): IrFunction {
  const forest = new LoopForest(code);
  const live = findLiveValues(code);
  const held = [...forest.innermostBodies()].flatMap(([loop, blocks]) =>
    findHeld(forest, loop, blocks, live),
  );
  if (held.length === 0) return code;
  const holders = new Map<Value, Held>(
    held.flatMap((each) => each.accesses.map((access) => [access, each] as const)),
  );

  return rewrite(code, (rewriter) => {
    const { builder } = rewriter;
    return {
      edge(from, to) {
        for (const { loop, accesses, variable } of held) {
          const first = accesses[0]!;
          builder.offset = first.offset;
          if (to === loop.header && from.order < to.order && accesses.some(({ op }) => op === "read"))
            builder.set(
              variable,
              builder.read(first.subject, rewriter.mapped(first.args[0]!), variable.type, first.immediate),
            );
        }
      },
      instruction(value, args) {
        const { variable } = holders.get(value) ?? {};
        if (!variable) return PASS;
        return value.op === "read" ? builder.get(variable) : builder.set(variable, args[1]!);
      },
      exit(block) {
        const loop = forest.loopOf(block);
        const written = held.filter(
          (each) => each.loop === loop && each.accesses.some(({ op }) => op === "write"),
        );
        const outside =
          written.length > 0 ? block.successors.find((to) => !forest.contains(loop, to)) : undefined;
        if (!outside) return PASS;
        const leaving = new Block();
        rewriter.copyExit(block, (to) => (to === outside ? leaving : rewriter.copies[to.order]!));
        builder.enter(leaving);
        for (const { accesses, variable } of written) {
          const { subject, args, immediate, offset } = accesses.findLast(({ op }) => op === "write")!;
          builder.offset = offset;
          builder.write(subject, rewriter.mapped(args[0]!), builder.get(variable), immediate);
        }
        builder.jump(rewriter.copies[outside.order]!);
      },
    };
  });
}

function findHeld(forest: LoopForest, loop: Loop, blocks: readonly Block[], live: Uint8Array): Held[] {
  const values = blocks.flatMap(({ body }) => body.filter(({ id }) => live[id]));
  const exits = blocks.flatMap((from) =>
    from.successors.filter((to) => !forest.contains(loop, to)).map(() => from),
  );
  const entries = loop.header.predecessors.filter(({ order }) => order < loop.header.order);
  // The read goes at the end of the block before the loop, which must lead nowhere else.
  if (exits.length !== 1 || entries.some(({ condition }) => condition)) return [];
  if (values.some(({ op }) => op === "barrier" || op === "fence" || op === "update")) return [];
  // WebAssembly has no `volatile`, so a loop that branches on what others can write may be waiting for them.
  const tests = blocks.flatMap(({ condition }) => condition ?? []);
  const isPolled = ({ op, subject }: Value): boolean => op === "read" && !isImmutable(subject);
  if (forest.sourcesWithin(loop, tests).some(isPolled)) return [];

  const byArray = new Map<WordArray, Access[]>();
  for (const value of values)
    if (
      (value.op === "read" || value.op === "write") &&
      value.subject.kind === "buffer" &&
      !isImmutable(value.subject)
    )
      byArray.set(value.subject, [...(byArray.get(value.subject) ?? []), value]);
  const isSure = ({ block, args, immediate }: Access): boolean =>
    immediate >= 4 && (args[0]!.block?.order ?? -1) < loop.header.order && dominates(block!, exits[0]!);
  const hold = (accesses: readonly Access[]): Held => {
    return { loop, accesses, variable: new Variable(accesses[0]!.immediate === 4 ? "i32" : "i32x4") };
  };
  return [...byArray.values()].flatMap((accesses) => {
    if (accesses.every(({ op }) => op === "read")) return accesses.filter(isSure).map((read) => hold([read]));
    const [{ args, immediate }] = accesses as [Access];
    const isOneElement = accesses.every((each) => each.args[0] === args[0] && each.immediate === immediate);
    return isOneElement && accesses.every(isSure) ? [hold(accesses)] : [];
  });
}
