import type { ExecutionProfile } from "../base/guidance.ts";
import { formatSignature } from "../kernel/imports.ts";
import type { WasmInstruction, WasmModule } from "../wasm/module.ts";

const TABLE_WRITERS = ["table.set", "table.grow", "table.fill", "table.copy", "table.init"];

/** Which functions each call can reach. */
export class CallTargets {
  private readonly used: Set<string> = new Set();
  private readonly referenced: Set<number> = new Set();
  private readonly indirectTargets: Map<string, number[]> = new Map();

  constructor(
    private readonly module: WasmModule,
    private readonly profile?: ExecutionProfile,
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
  }

  /** Whether the module has `memory.grow`, or this table instruction. */
  uses(instruction: string): boolean {
    return this.used.has(instruction);
  }

  get writesTables(): boolean {
    return TABLE_WRITERS.some((name) => this.uses(name));
  }

  /** The functions that an instruction can call. */
  of({ name, offset, index, secondIndex }: WasmInstruction): readonly number[] {
    if (name === "call" || name === "return_call") return [index];
    if (name !== "call_indirect" && name !== "return_call_indirect") return [];
    if (this.profile) return this.profile.callees.get(offset) ?? [];
    const key = `${secondIndex} ${index}`;
    const targets = this.indirectTargets.get(key) ?? this.findIndirectTargets(secondIndex, index);
    this.indirectTargets.set(key, targets);
    return targets;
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
}
