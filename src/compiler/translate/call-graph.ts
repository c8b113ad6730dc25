import { formatSignature } from "../kernel/imports.ts";
import type { WasmInstruction, WasmModule } from "../wasm/module.ts";
import { stronglyConnected } from "./components.ts";

/** A function that only formats a message before it traps is worth leaving out from this size on. */
const PANIC_MACHINERY_INSTRUCTIONS = 500;
const TABLE_WRITERS = ["table.set", "table.grow", "table.fill", "table.copy", "table.init"];

interface Reach {
  readonly instructions: number;
  readonly callsIndirectly: boolean;
  /** It can store through an import, or print. */
  readonly hasOutput: boolean;
}

/** Who can call whom, from the given roots on. */
export class CallGraph {
  private readonly used: Set<string> = new Set();
  private readonly referenced: Set<number> = new Set();
  private readonly indirectTargets: Map<string, number[]> = new Map();
  private readonly cycles: Map<number, ReadonlySet<number>> = new Map();
  private readonly reach: Map<number, Reach> = new Map();
  private readonly panics: Set<number> = new Set();

  constructor(
    private readonly module: WasmModule,
    roots: readonly number[],
  ) {
    for (const { body } of module.functions) {
      for (const { name, index } of body?.instructions ?? []) {
        if (name === "ref.func") this.referenced.add(index);
        else if (name.startsWith("table.") || name === "memory.grow") this.used.add(name);
      }
    }
    for (const item of [
      ...module.elements.flatMap(({ items }) => items),
      ...module.globals.map(({ initial }) => initial),
    ]) {
      if (item?.kind === "function") this.referenced.add(item.index);
    }
    for (const { members, successors } of stronglyConnected(roots, (index) => this.calleesOf(index))) {
      this.summarise(members, successors);
    }
  }

  /** Whether the module has `memory.grow`, or this table instruction. */
  uses(instruction: string): boolean {
    return this.used.has(instruction);
  }

  get writesTables(): boolean {
    return TABLE_WRITERS.some((name) => this.uses(name));
  }

  /** The functions that an instruction can call. */
  targets({ name, index, secondIndex }: WasmInstruction): readonly number[] {
    if (name === "call" || name === "return_call") return [index];
    if (name !== "call_indirect" && name !== "return_call_indirect") return [];
    const key = `${secondIndex} ${index}`;
    const targets = this.indirectTargets.get(key) ?? this.findIndirectTargets(secondIndex, index);
    this.indirectTargets.set(key, targets);
    return targets;
  }

  /** The functions that recurse together with this one; undefined when it cannot reach itself. */
  cycleOf(index: number): ReadonlySet<number> | undefined {
    return this.cycles.get(index);
  }

  /** Whether this never returns and only reports a failure on its way to a trap, as Rust's panics do. */
  isPanic(index: number): boolean {
    return this.panics.has(index);
  }

  private findIndirectTargets(table: number, typeIndex: number): number[] {
    const { elements, functions, types } = this.module;
    const entries = this.writesTables
      ? this.referenced
      : elements
          .filter((segment) => segment.mode === "active" && segment.table === table)
          .flatMap(({ items }) => items.flatMap((item) => (item.kind === "function" ? item.index : [])));
    const signature = formatSignature(types[typeIndex]!);
    return [...new Set(entries)].filter((index) => formatSignature(functions[index]!.type) === signature);
  }

  private calleesOf(index: number): number[] {
    const callees = new Set<number>();
    for (const instruction of this.module.functions[index]!.body?.instructions ?? []) {
      if (instruction.name.includes("call"))
        for (const target of this.targets(instruction)) callees.add(target);
    }
    return [...callees];
  }

  /** Runs on callees before their callers. */
  private summarise(members: readonly number[], callees: ReadonlySet<number>): void {
    const functions = members.map((index) => this.module.functions[index]!);
    const below = [...callees].flatMap((index) => this.reach.get(index) ?? []);
    const reach: Reach = {
      instructions: [
        ...below.map((each) => each.instructions),
        ...functions.map(({ body }) => body?.instructions.length ?? 0),
      ].reduce((a, b) => a + b),
      callsIndirectly:
        below.some((each) => each.callsIndirectly) ||
        functions.some(({ body }) => body?.instructions.some(({ name }) => name === "call_indirect")),
      hasOutput:
        below.some((each) => each.hasOutput) ||
        functions.some(({ imported }) => /:store|^print/.test(imported?.name ?? "")),
    };
    const cycle = callees.has(members[0]!) ? new Set(members) : undefined;
    const isMachinery =
      reach.callsIndirectly && !reach.hasOutput && reach.instructions >= PANIC_MACHINERY_INSTRUCTIONS;
    members.forEach((index, position) => {
      this.reach.set(index, reach);
      if (cycle) this.cycles.set(index, cycle);
      if (isMachinery && endsInTrap(functions[position]!.body!.instructions)) this.panics.add(index);
    });
  }
}

/** A toolchain marks a function that cannot return: its last call is followed by `unreachable`, and nothing leaves it early. */
function endsInTrap(instructions: readonly WasmInstruction[]): boolean {
  if (instructions.at(-2)?.name !== "unreachable" || !instructions.at(-3)?.name.startsWith("call"))
    return false;
  let depth = 0;
  return instructions.every(({ name, index, labels }) => {
    if (name === "block" || name === "loop" || name === "if") depth++;
    else if (name === "end") depth--;
    else if (name === "br" || name === "br_if") return index !== depth;
    return !name.startsWith("return") && !labels?.includes(depth);
  });
}
