import type { TrapKind } from "../../../compiler/base/compiled-kernel.ts";
import type { Position } from "../../../compiler/base/errors.ts";
import type { WasmModule } from "../../../compiler/wasm/module.ts";
import { CONTROL, ENGINE_TRAPS } from "../model/layout.ts";
import type { CpuTrap } from "../model/types.ts";
import type { RealMemory } from "./real-memory.ts";

/** What the runtime throws through a kernel to end its invocation. It does not extend `Error`, to avoid a stack trace. */
export class ThrownTrap {
  constructor(
    readonly kind: TrapKind,
    readonly access?: CpuTrap["access"],
  ) {}
}

/** Thrown to end an invocation that has exited with no error. */
export const FINISHED = Symbol("finished");

export function positionAtOffset({ functions }: WasmModule, offset: number): Position {
  const owner = functions.find(({ body }) => body && body.start <= offset && offset < body.end);
  return { offset, functionName: owner?.name };
}

export class TrapTally {
  private readonly traps = new Map<string, CpuTrap>();

  constructor(
    private readonly module: WasmModule,
    private readonly real: RealMemory,
  ) {}

  /** Records what an invocation threw, or rethrows it if it is not a trap. */
  record(thrown: unknown, invocation: number): void {
    if (thrown === FINISHED) return;
    const { kind, access } = this.classify(thrown);
    const offset = this.real.get(CONTROL.site);
    const key = `${offset} ${kind} ${access?.buffer}`;
    const known = this.traps.get(key);
    const position = known?.position ?? positionAtOffset(this.module, offset);
    const lowest = known && known.invocation < invocation ? known : { kind, position, invocation, access };
    this.traps.set(key, { ...lowest, count: (known?.count ?? 0) + 1 });
  }

  list(): CpuTrap[] {
    return [...this.traps.values()].sort((a, b) => a.invocation - b.invocation);
  }

  /** Rethrows what is not a trap. */
  classify(thrown: unknown): ThrownTrap {
    if (thrown instanceof ThrownTrap) return thrown;
    if (thrown instanceof WebAssembly.RuntimeError)
      return new ThrownTrap(ENGINE_TRAPS[this.real.get(CONTROL.trapKind)]!);
    if (thrown instanceof RangeError && thrown.message.includes("call stack"))
      return new ThrownTrap("stack-exhausted");
    throw thrown;
  }
}
