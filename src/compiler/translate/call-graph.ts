import type { ExecutionProfile } from "../base/guidance.ts";
import type { Request } from "../kernel/request.ts";
import type { WasmInstruction, WasmModule } from "../wasm/module.ts";
import { CallTargets } from "./call-targets.ts";
import { stronglyConnected, type Component } from "./components.ts";
import { COSTS, costsFor } from "./costs.ts";
import { findPanics } from "./panics.ts";

/** A function with several callers is shared if it costs more than a limit. These limits are tried in turn. */
const SHARING_LIMITS = [3200, 800, 200, COSTS.dispatchedCall];

/** The imports that need the other invocations of a subgroup, or of a workgroup, to reach them too. */
export const SUBGROUP_IMPORTS = /^subgroup\.(?!size|lane)/;
export const WARP_IMPORTS = /^warp\./;
export const COOPERATION = /^(barrier|warp\.|subgroup\.(?!size|lane))/;

/** Functions that have one copy each, and call each other through one dispatcher. */
export interface CallGroup {
  readonly members: ReadonlySet<number>;
  /** The members, and the functions that call one, however indirectly. */
  readonly resumable: ReadonlySet<number>;
}

/** Decides which code goes into the shader, and which calls are inlined. With a profile, only code that ran goes in. */
export class CallGraph {
  readonly targets: CallTargets;
  /** The estimated cost of the shader, in the units of costs.ts. */
  size: number;
  /** Some function has one copy to keep the shader small, rather than because it recurses. */
  shares: boolean = false;
  /** The code has a `memory.grow`, as a heap does. */
  growsMemory: boolean = false;
  private readonly module: WasmModule;
  private readonly roots: readonly number[];
  private readonly costOf: (instruction: WasmInstruction) => number;
  private readonly panics: ReadonlySet<number>;
  /** Callees come before their callers. */
  private readonly components: readonly Component[];
  /** By function: what it calls, once for each call, and the cost of its own code. */
  private readonly summaries: Map<number, { callees: number[]; size: number }> = new Map();
  /** For each recursive function, those that it can call and be called by. */
  private readonly cycles: Map<number, ReadonlySet<number>> = new Map();
  private readonly groups: Map<number, CallGroup> = new Map();

  constructor(
    request: Request,
    readonly profile?: ExecutionProfile,
  ) {
    const { module, entry } = request;
    this.module = module;
    this.roots = [...entry.setup, entry.index];
    this.costOf = costsFor(request);
    // Whether a panic is harmless depends on all the code that it can reach, not only on what ran.
    const everything = new CallTargets(module);
    const calleesIn = (index: number): number[] =>
      module.functions[index]!.body?.instructions.flatMap((each) => everything.of(each)) ?? [];
    const hasPanics = module.functions.some(({ name }) => name.includes("panic") || name.includes("unwind"));
    this.panics = hasPanics ? findPanics(module, stronglyConnected(this.roots, calleesIn)) : new Set();
    this.targets = profile ? new CallTargets(module, profile) : everything;
    this.components = stronglyConnected(this.roots, (index) => this.summaryOf(index).callees);
    for (const { members, successors } of this.components) {
      if (!successors.has(members[0]!)) continue;
      const cycle = new Set(members);
      for (const index of members) {
        this.cycles.set(index, cycle);
        this.groups.set(index, { members: cycle, resumable: cycle });
      }
    }
    this.size = this.measure(() => false);
  }

  /** The group whose dispatcher a call of this function starts; undefined when it is simply inlined. */
  groupOf(index: number): CallGroup | undefined {
    return this.groups.get(index);
  }

  /** Whether a call of `callee` can lead back to `caller`. By default, to the callee itself. */
  isRecursive(callee: number, caller: number = callee): boolean {
    return this.cycles.get(callee)?.has(caller) ?? false;
  }

  isPanic(index: number): boolean {
    return this.panics.has(index);
  }

  /** Whether the instruction never ran in the profile, and costs more than a bet against it. */
  isLeftOut(instruction: WasmInstruction): boolean {
    const { name, offset, index } = instruction;
    if (!this.profile || this.profile.executions.has(offset)) return false;
    if (name.endsWith("call")) return !this.panics.has(index) && !this.module.functions[index]!.imported;
    return name.endsWith("call_indirect") || this.costOf(instruction) >= COSTS.access;
  }

  /** Whether the kernel can reach an import whose name matches. */
  reachesImport(names: RegExp): boolean {
    return [...this.summaries.keys()].some((index) => this.isImport(index, names));
  }

  /**
   * Gives large functions one copy each, until the shader's size is within `budget` or nothing more is worth sharing.
   * Functions that use barriers or subgroup operations are always inlined: invocations in a switch loop can be at
   * different cases, so those would not be uniform.
   */
  share(budget: number): void {
    // A dispatcher slows the kernel, so it must save a good part of the shader.
    for (const limit of SHARING_LIMITS) if (this.size > budget) this.shareOver(limit, 0.8 * this.size);
  }

  shareAll(): void {
    this.shareOver(0, Infinity);
  }

  /** Shares the functions that have several callers and cost more than `limit`, if the size is then at most `worthwhile`. */
  private shareOver(limit: number, worthwhile: number): void {
    const callCounts = new Map<number, number>();
    for (const { callees } of this.summaries.values())
      for (const callee of callees) callCounts.set(callee, (callCounts.get(callee) ?? 0) + 1);
    const cooperating = this.callersOf((index) => this.isImport(index, COOPERATION));
    const members = new Set<number>();
    const size = this.measure((index, cost) => {
      const isWorthSharing = cost > limit && (callCounts.get(index) ?? 0) > 1;
      if (!cooperating.has(index) && (isWorthSharing || this.cycles.has(index))) members.add(index);
      return members.has(index);
    });
    if (size > worthwhile) return;
    const group = { members, resumable: this.callersOf((index) => members.has(index)) };
    for (const index of group.resumable) if (!cooperating.has(index)) this.groups.set(index, group);
    [this.size, this.shares] = [size, members.size > 0];
  }

  private isImport(index: number, names: RegExp): boolean {
    const { imported } = this.module.functions[index]!;
    return imported?.module === "spv" && names.test(imported.name);
  }

  private summaryOf(index: number): { callees: number[]; size: number } {
    let summary = this.summaries.get(index);
    if (summary) return summary;
    this.summaries.set(index, (summary = { callees: [], size: 0 }));
    for (const instruction of this.module.functions[index]!.body?.instructions ?? []) {
      if (this.isLeftOut(instruction)) continue;
      if (instruction.name === "memory.grow") this.growsMemory = true;
      if (this.profile?.executions.has(instruction.offset) ?? true) summary.size += this.costOf(instruction);
      for (const callee of this.targets.of(instruction))
        if (!this.panics.has(callee)) summary.callees.push(callee);
    }
    return summary;
  }

  /** The size of the shader when the functions that `isShared` picks have one copy, and all others are inlined. */
  private measure(isShared: (index: number, size: number) => boolean): number {
    const callSizes = new Map<number, number>();
    let shared = 0;
    for (const { members } of this.components) {
      let size = 0;
      for (const { callees, size: own } of members.map((index) => this.summaryOf(index)))
        size += callees.reduce((sum, callee) => sum + (callSizes.get(callee) ?? COSTS.dispatchedCall), own);
      const sharedMembers = members.filter((index) => isShared(index, size));
      if (sharedMembers.length > 0) shared += size;
      for (const index of members)
        callSizes.set(index, sharedMembers.length > 0 ? COSTS.dispatchedCall : size);
    }
    return this.roots.reduce((sum, index) => sum + callSizes.get(index)!, shared);
  }

  /** The functions that pass `test`, and all that call them. */
  private callersOf(test: (index: number) => boolean): Set<number> {
    const found = new Set<number>();
    for (const { members, successors } of this.components) {
      if (members.some(test) || [...successors].some((callee) => found.has(callee)))
        for (const index of members) found.add(index);
    }
    return found;
  }
}
