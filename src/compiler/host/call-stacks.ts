import type { BytecodeMap, PrintSite, TrapSite } from "../base/compiled-kernel.ts";
import type { Position } from "../base/errors.ts";
import { CALL_STACK_WORDS } from "./report-layout.ts";

/** Puts an interpreter's sites where the call stacks in its report say. Equal stacks give the same object. */
export class CallStacks {
  private readonly known: Map<TrapSite | PrintSite, Map<string, TrapSite | PrintSite>> = new Map();

  constructor(private readonly bytecode: BytecodeMap) {}

  locate<Site extends TrapSite | PrintSite>(site: Site, words: Uint32Array, start: number): Site {
    const stack = words.subarray(start, start + CALL_STACK_WORDS);
    const located = this.known.get(site) ?? new Map<string, Site>();
    this.known.set(site, located);
    const key = stack.join();
    if (!located.has(key)) {
      const [running = 0, ...returns] = stack;
      // The outermost function is Scoria's own, and its call of the entry is not in the module.
      const firstOfModule = this.bytecode.functions[1]?.address ?? 0;
      const callers = returns
        .filter((address) => address > firstOfModule)
        .map((address) => this.positionOf(address - 1));
      located.set(key, { ...site, position: this.positionOf(running), callers });
    }
    return located.get(key) as Site;
  }

  private positionOf(address: number): Position {
    const { offsets, functions } = this.bytecode;
    return {
      offset: offsets[address] ?? 0,
      functionName: functions.findLast((each) => each.address <= address)?.name,
    };
  }
}
