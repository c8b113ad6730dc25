import { LoopForest } from "../analysis/loops.ts";
import { Ranges } from "../analysis/ranges.ts";
import { hasDetail, LOOP_CUT_SITE, NO_SITE } from "../host/report-layout.ts";
import type { Builder } from "../ir/builder.ts";
import { isPure } from "../ir/operations.ts";
import { PASS, rewrite, Rewriter, type Pass, type Rules } from "../ir/rewrite.ts";
import type { Check, Input } from "../ir/subjects.ts";
import { Block, constantOf, findValues, type IrFunction, type Value } from "../ir/value.ts";
import { Variable } from "../ir/variables.ts";
import type { KernelFacts } from "../translate/translate.ts";
import { chooseTrapExits, findEndlessLoops, totalTurns, type TrapExits } from "./loop-exits.ts";
import type { ReportSites } from "./report-sites.ts";
import { ReportWriter, type CallStack } from "./trap-report.ts";

/**
 * A driver may count a switch against its loop limit too, so the probe is left out only this far below the limit.
 */
const LOOP_LIMIT_MARGIN = 8;
const WIDEST_VECTOR = 16;
const LOOP_PROBE: Input = { kind: "loop-probe" };

/**
 * Lowers checks by predication, and gives the kernel one exit, where it reports its trap. A failed check does not
 * branch: it sets a flag that suppresses the invocation's later effects. So drivers can still overlap loads, and a
 * trapped invocation still reaches every barrier.
 */
export function lowerTraps(code: IrFunction, facts: KernelFacts, sites: ReportSites): IrFunction {
  return rewrite(code, (rewriter) => new TrapLowering(rewriter, facts, sites));
}

class TrapLowering implements Rules {
  private readonly builder: Builder;
  private readonly report: ReportWriter;
  private readonly trapped: Variable;
  /** The site and address of the first check that failed or, until one does, of the latest check. */
  private readonly site: Variable = new Variable("i32");
  private readonly detail: Variable = new Variable("i32");
  private readonly stack: CallStack | undefined;
  private readonly last: Block = new Block();
  private readonly exits: TrapExits | undefined;
  private readonly endless: ReadonlySet<Block>;
  private readonly probesLoops: boolean;
  /** Deferred writes, so that consecutive ones share one test of the flag. */
  private waiting: (() => void)[] = [];

  constructor(
    private readonly rewriter: Rewriter,
    private readonly facts: KernelFacts,
    private readonly sites: ReportSites,
  ) {
    this.builder = rewriter.builder;
    this.trapped = new Variable("bool", this.builder.bool(false));
    const code = rewriter.source;
    const { threads, target } = facts.request;
    this.stack = findCallStack(code);
    this.report = new ReportWriter(this.builder, facts.grid, sites, this.stack);
    const loopLimit = threads && target.loopLimit;
    const canTrap = findValues(code, "check").length > 0;
    const ranges =
      (canTrap || loopLimit) && code.blocks.some(({ isLoopHeader }) => isLoopHeader)
        ? new Ranges(code, false)
        : undefined;
    this.endless = threads ? findEndlessLoops(code, ranges?.forest ?? new LoopForest(code)) : new Set();
    this.exits = ranges && canTrap ? chooseTrapExits(code, ranges) : undefined;
    this.probesLoops =
      ranges !== undefined && totalTurns(ranges) * LOOP_LIMIT_MARGIN > (loopLimit ?? Infinity);
  }

  /**
   * lavapipe also runs the padding lanes of a workgroup row that does not fill its SIMD vectors. They load zeros,
   * so they may never leave a loop, and would use up the loop limit of the real lanes. This sends them to the exit.
   * Both sides of the test are multiplied by a push constant, so that the driver cannot fold it away.
   */
  begin(): void {
    const { builder } = this;
    const { grid } = this.facts;
    if (!this.probesLoops || grid.workgroup[0] % WIDEST_VECTOR === 0) return;
    const scale = builder.input(LOOP_PROBE);
    const lane = builder.input({ kind: "builtin", variable: "LocalInvocationId", axis: 0, isOfDevice: true });
    this.goOnUnless(
      builder.compare("le_u", builder.op("mul", scale, grid.workgroup[0]), builder.op("mul", scale, lane)),
      this.last,
    );
  }

  instruction(value: Value, args: Value[]): Value | void | Pass {
    const { builder } = this;
    const { op, type, subject } = value;
    const isOwnArray =
      (op === "read" || op === "write") && ["local", "table", "constants"].includes(subject.kind);
    const build = (): Value => this.rewriter.copy(value, args)!;
    if (isPure(op) || op === "input" || isOwnArray) return build();
    if (op === "write" || op === "print") {
      this.waiting.push(() => {
        builder.offset = value.offset;
        if (op === "write") build();
        else this.report.recordPrint(subject, args);
      });
      return undefined;
    }
    this.flush();
    builder.offset = value.offset;
    if (op === "check") return void this.noteFailure(args[0]!, args[1]!, subject);
    if (op === "locate") {
      this.follow(this.stack!.address, args[0]!);
      return this.follow(this.stack!.frame, args[1]!);
    }
    if (op !== "update" && op !== "subgroup") return build();
    return builder.choose(type, builder.get(this.trapped), () => builder.undefinedValue(type), build);
  }

  exit(block: Block): void | Pass {
    const { builder, exits } = this;
    this.flush();
    if (block.successors.length === 0) return builder.jump(this.last);
    // An infinite loop gets an exit that is never taken. The driver then cannot delete the loop, so it hangs as on
    // the CPU, until the user stops it or the loop probe reports it.
    const never = this.endless.has(block) ? this.report.readFalse() : undefined;
    if (never ?? exits?.headers.has(block))
      this.goOnUnless(builder.op("or", builder.get(this.trapped), never ?? builder.bool(false)), this.last);
    const test = exits?.tests.get(block);
    if (!test) return PASS;
    const [inside, outside] = test.stays ? block.successors : block.successors.toReversed();
    const condition = this.rewriter.mapped(block.condition!);
    const leaves = builder.op(
      "or",
      test.stays ? builder.op("not", condition) : condition,
      builder.get(this.trapped),
    );
    this.goOnUnless(leaves, this.rewriter.edge(block, outside!));
    builder.jump(this.rewriter.edge(block, inside!));
  }

  complete(): void {
    const { builder } = this;
    builder.offset = 0;
    builder.enter(this.last);
    if (this.facts.request.threads) {
      const isCut = this.probesLoops ? this.probeLoops() : builder.bool(false);
      let reports = builder.get(this.trapped);
      if (this.sites.finishesEarly)
        reports = builder.op("and", reports, builder.compare("ne", builder.get(this.site), NO_SITE));
      builder.when(builder.op("or", isCut, reports), () =>
        this.report.recordTrap(
          builder.select(isCut, builder.i32(LOOP_CUT_SITE), builder.get(this.site)),
          builder.get(this.detail),
        ),
      );
    }
    builder.end();
  }

  private noteFailure(failed: Value, detail: Value, trap: Check): void {
    const { builder } = this;
    this.follow(this.site, builder.i32(this.sites.numberOf(trap)));
    if (hasDetail(trap)) this.follow(this.detail, detail);
    builder.set(this.trapped, builder.op("or", builder.get(this.trapped), failed));
  }

  /** Sets the variable, unless the invocation has trapped. */
  private follow(variable: Variable, latest: Value): void {
    const { builder } = this;
    const trapped = builder.get(this.trapped);
    builder.set(
      variable,
      constantOf(trapped) === 0 ? latest : builder.select(trapped, builder.get(variable), latest),
    );
  }

  /**
   * Branches to `target` where `leaves` holds. It must hold for every trapped invocation, so the flag is false
   * afterwards.
   */
  private goOnUnless(leaves: Value, target: Block): void {
    const { builder } = this;
    const next = new Block();
    builder.branch(leaves, target, next);
    builder.enter(next);
    builder.set(this.trapped, builder.bool(false));
    for (const variable of [this.site, this.detail]) builder.set(variable, builder.undefinedValue("i32"));
  }

  /** Emits the deferred writes, under one test of the flag. */
  private flush(): void {
    const { builder, waiting } = this;
    if (waiting.length === 0) return;
    this.waiting = [];
    builder.when(builder.op("not", builder.get(this.trapped)), () => waiting.forEach((build) => build()));
  }

  /**
   * Whether the driver has hit its loop limit. After that it ends every loop within an iteration or two, so this
   * runs one more loop and counts its iterations.
   */
  private probeLoops(): Value {
    const { builder } = this;
    const wanted = builder.input(LOOP_PROBE);
    const turns = new Variable("i32", builder.i32(0));
    builder.repeat(() => {
      builder.set(turns, builder.op("add", builder.get(turns), 1));
      return builder.compare("lt_u", builder.get(turns), wanted);
    });
    return builder.compare("ne", builder.get(turns), wanted);
  }
}

function findCallStack(code: IrFunction): CallStack | undefined {
  const [locate] = findValues(code, "locate");
  const scratch = findValues(code, "read").find(({ subject }) => subject.kind === "scratch")?.subject;
  if (!locate || !scratch) return undefined;
  return { scratch, stride: locate.immediate, address: new Variable("i32"), frame: new Variable("i32") };
}
