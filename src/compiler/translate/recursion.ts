import { KERNEL_LIMITS } from "../base/limits.ts";
import type { Builder } from "../ir/builder.ts";
import { connect } from "../ir/graph.ts";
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
  readonly state: number;
  readonly params: readonly Variable[];
  readonly results: readonly Variable[];
}

/**
 * Runs functions that call each other as the cases of a switch in a loop, since shaders have no call
 * stack. Each entry and each return point is a case, and a caller saves its variables on an explicit stack.
 */
export class Dispatcher {
  private readonly builder: Builder;
  private readonly header: Block = new Block();
  private readonly state: Variable = new Variable("i32");
  private readonly returnState: Variable = new Variable("i32");
  private readonly members: Map<number, Member> = new Map();
  private readonly resultVariables: Map<string, Variable> = new Map();
  private stateCount: number = FINISHED + 1;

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
    builder.set(this.returnState, builder.i32(FINISHED));
    this.tailCall(callee, args);
    builder.enterLoop(header);
    builder.leave([after], builder.get(this.state), [[]]);
    // Translating a member adds its callees to the map, and this iteration then visits them too.
    for (const [index, { state, params, results }] of this.members) {
      this.enter(state);
      this.assign(results, translate(index, this.read(params)));
      this.leave();
    }
    builder.closeLoop(header);
    builder.enter(after);
    return this.resultsOf(callee);
  }

  /** A call from inside the group. `kept` are the caller's variables. */
  call(callee: number, args: readonly Value[], kept: readonly Variable[], origin: Origin): Value[] {
    const { builder, instance } = this;
    const depth = builder.op("add", builder.get(instance.recursionDepth), 1);
    builder.check(builder.compare("le_u", builder.i32(KERNEL_LIMITS.recursionDepth), depth), {
      kind: "stack-exhausted",
      origin,
    });
    builder.set(instance.recursionDepth, depth);

    const frame = { origin };
    const saved = [this.returnState, ...kept].map((variable) => {
      const value = builder.get(variable);
      // A value that was defined before the dispatcher is the same in every frame, and need not be saved.
      if ((value.block?.order ?? -1) < this.header.order) return { variable, restore: (): Value => value };
      const slots = toWords(builder, value).map((word) => {
        const slot: StackSlot = { frame };
        builder.emit("save", "void", [word], 0, slot);
        return slot;
      });
      return {
        variable,
        restore: (): Value =>
          fromWords(
            builder,
            variable.type,
            slots.map((slot) => builder.emit("restore", "i32", [], 0, slot)),
          ),
      };
    });
    const resumption = this.newState();
    builder.set(this.returnState, builder.i32(resumption));
    this.tailCall(callee, args);

    this.enter(resumption);
    for (const { variable, restore } of saved) builder.set(variable, restore());
    builder.set(instance.recursionDepth, builder.op("sub", builder.get(instance.recursionDepth), 1));
    return this.resultsOf(callee);
  }

  /** Goes to `callee`, which returns to the current function's caller. */
  tailCall(callee: number, args: readonly Value[]): void {
    const { params, state } = this.member(callee);
    this.assign(params, args);
    this.goTo(state);
  }

  newState(): number {
    return this.stateCount++;
  }

  goTo(state: number): void {
    this.builder.set(this.state, this.builder.i32(state));
    this.builder.jump(this.header);
  }

  /** Continues in a new case. The switch's default, which leaves the loop, stays last. */
  enter(state: number): void {
    const { header } = this;
    const block = new Block();
    const after = header.successors.pop()!;
    connect(header, block);
    header.successors.push(after);
    header.cases!.splice(-1, 0, [state]);
    this.builder.enter(block);
  }

  private leave(): void {
    this.builder.set(this.state, this.builder.get(this.returnState));
    this.builder.jump(this.header);
  }

  private member(index: number): Member {
    const { params, results } = this.instance.request.module.functions[index]!.type;
    const member = this.members.get(index) ?? {
      state: this.newState(),
      params: params.map((type) => this.instance.variableOf(type)),
      // A tail call hands its callee's results straight on, so all members share these.
      results: results.map((type, position) => this.resultVariable(type, position)),
    };
    this.members.set(index, member);
    return member;
  }

  private resultVariable(type: ValueType, position: number): Variable {
    const key = `${position} ${type}`;
    if (!this.resultVariables.has(key)) this.resultVariables.set(key, this.instance.variableOf(type));
    return this.resultVariables.get(key)!;
  }

  private resultsOf(callee: number): Value[] {
    return this.read(this.member(callee).results);
  }

  private read(variables: readonly Variable[]): Value[] {
    return variables.map((variable) => this.builder.get(variable));
  }

  private assign(variables: readonly Variable[], values: readonly Value[]): void {
    if (this.builder.reachable)
      variables.forEach((variable, index) => this.builder.set(variable, values[index]!));
  }
}
