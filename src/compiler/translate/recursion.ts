import { KERNEL_LIMITS } from "../base/limits.ts";
import type { Builder } from "../ir/builder.ts";
import type { Origin, StackSlot } from "../ir/subjects.ts";
import { Block, type Value } from "../ir/value.ts";
import { Variable } from "../ir/variables.ts";
import { fromWords, toWords } from "../ir/words.ts";
import type { ValueType } from "../wasm/module.ts";
import type { CallGroup } from "./call-graph.ts";
import type { Instance } from "./instance.ts";

/** The state in which the outermost call has returned. */
const FINISHED = 0;

interface Member {
  readonly index: number;
  readonly state: number;
  readonly params: readonly Variable[];
  readonly results: readonly Variable[];
  /** The state that its running call returns to. */
  readonly link: Variable;
}

/**
 * Runs functions that call each other as the cases of a loop, since shaders have no call stack. Each entry and each
 * return point is a case. The cases are tested one after another, so a jump to a later one is taken in the same turn,
 * and a variable needs a phi only after the cases that set it. Only a recursive call saves its caller's variables.
 */
export class Dispatcher {
  private readonly builder: Builder;
  private readonly header: Block = new Block();
  private readonly state: Variable = new Variable("i32");
  private readonly returnState: Variable = new Variable("i32");
  private readonly members: Map<number, Member> = new Map();
  /** A tail call hands its callee's results straight on, so all members share these. */
  private readonly resultVariables: Map<string, Variable> = new Map();
  private stateCount: number = FINISHED + 1;
  /** The test of the next case. */
  private nextTest: Block = new Block();
  /** The member whose body is being built. */
  private current: Member | undefined;

  constructor(
    private readonly instance: Instance,
    readonly group: CallGroup,
  ) {
    this.builder = instance.builder;
  }

  /** A call from outside the group. `translate` builds one member's body, and returns its results. */
  run(
    callee: number,
    args: readonly Value[],
    translate: (index: number, params: Value[]) => Value[],
  ): Value[] {
    const { builder, header } = this;
    const after = new Block();
    this.prepareCall(callee, args, builder.i32(FINISHED));
    builder.jump(header);
    builder.enterLoop(header);
    builder.jump(this.nextTest);
    // A member's body adds those that it calls to the map, and the loop goes on to them.
    for (const member of this.members.values()) {
      this.current = member;
      this.enter(member.state);
      builder.set(member.link, builder.get(this.returnState));
      this.assign(member.results, translate(member.index, this.read(member.params)));
      builder.set(this.state, builder.get(member.link));
      builder.jump(this.nextTest);
    }
    builder.enter(this.nextTest);
    builder.branch(builder.compare("eq", builder.get(this.state), FINISHED), after, header);
    builder.closeLoop(header);
    builder.enter(after);
    return this.read(this.member(callee).results);
  }

  /** A call from inside the group. `kept` are the caller's variables. */
  call(callee: number, args: readonly Value[], kept: readonly Variable[], origin: Origin): Value[] {
    const { index, link } = this.current!;
    const restore = this.instance.calls.isRecursive(callee, index)
      ? this.save([link, ...kept], origin)
      : undefined;
    const resumption = this.newState();
    this.prepareCall(callee, args, this.builder.i32(resumption));
    this.builder.jump(this.nextTest);
    this.enter(resumption);
    restore?.();
    return this.read(this.member(callee).results);
  }

  /** Goes to `callee`, which returns to the current function's caller. */
  tailCall(callee: number, args: readonly Value[]): void {
    this.prepareCall(callee, args, this.builder.get(this.current!.link));
    this.builder.jump(this.nextTest);
  }

  newState(): number {
    return this.stateCount++;
  }

  goTo(state: number, firstTest: Block = this.nextTest): void {
    this.builder.set(this.state, this.builder.i32(state));
    this.builder.jump(firstTest);
  }

  /** Makes the cases from here on a loop of their own, until the caller closes the header that this returns. */
  openLoop(): Block {
    const { builder } = this;
    const header = new Block();
    builder.enter(this.nextTest);
    builder.jump(header);
    builder.enterLoop(header);
    builder.jump((this.nextTest = new Block()));
    return header;
  }

  /** Continues in a new case. */
  enter(state: number): void {
    const { builder } = this;
    const block = new Block();
    builder.enter(this.nextTest);
    this.nextTest = new Block();
    builder.branch(builder.compare("eq", builder.get(this.state), state), block, this.nextTest);
    builder.enter(block);
  }

  private prepareCall(callee: number, args: readonly Value[], returnState: Value): void {
    const { params, state } = this.member(callee);
    this.assign([...params, this.returnState, this.state], [...args, returnState, this.builder.i32(state)]);
  }

  /** Pushes the variables on the call stack, and returns what builds the code to pop them. */
  private save(variables: readonly Variable[], origin: Origin): () => void {
    const { builder } = this;
    const { recursionDepth } = this.instance;
    const depth = builder.op("add", builder.get(recursionDepth), 1);
    const isTooDeep = builder.compare("le_u", builder.i32(KERNEL_LIMITS.recursionDepth), depth);
    builder.check(isTooDeep, { kind: "stack-exhausted", origin });
    builder.set(recursionDepth, depth);

    const frame = { origin };
    const restorers = this.read(variables).map((value) => {
      // A value from before the dispatcher is the same in every frame.
      if ((value.block?.order ?? -1) < this.header.order) return (): Value => value;
      const slots = toWords(builder, value).map((word) => {
        const slot: StackSlot = { frame };
        builder.emit("save", "void", [word], 0, slot);
        return slot;
      });
      return (): Value =>
        fromWords(
          builder,
          value.type,
          slots.map((slot) => builder.emit("restore", "i32", [], 0, slot)),
        );
    });
    return () => {
      this.assign(
        variables,
        restorers.map((restore) => restore()),
      );
      builder.set(recursionDepth, builder.op("sub", builder.get(recursionDepth), 1));
    };
  }

  private member(index: number): Member {
    const { params, results } = this.instance.request.module.functions[index]!.type;
    const member = this.members.get(index) ?? {
      index,
      state: this.newState(),
      // Parameters of their own keep each function's pointers apart for the analyses.
      params: params.map((type) => this.instance.variableOf(type)),
      results: results.map((type, position) => this.resultVariable(type, position)),
      link: new Variable("i32"),
    };
    this.members.set(index, member);
    return member;
  }

  private resultVariable(type: ValueType, position: number): Variable {
    const key = `${position} ${type}`;
    if (!this.resultVariables.has(key)) this.resultVariables.set(key, this.instance.variableOf(type));
    return this.resultVariables.get(key)!;
  }

  private read(variables: readonly Variable[]): Value[] {
    return variables.map((variable) => this.builder.get(variable));
  }

  private assign(variables: readonly Variable[], values: readonly Value[]): void {
    if (this.builder.reachable)
      variables.forEach((variable, index) => this.builder.set(variable, values[index]!));
  }
}
