// This folder looks at a kernel before it runs: its scopes and variables, the points where it can stop, and the probes
// that report them. The probes are added to the reference's own instrumented code, so the debugger has no semantics of
// its own.
import { CompileError } from "../../../compiler/base/errors.ts";
import { redirectStdio } from "../../../compiler/kernel/redirect-stdio.ts";
import { ByteReader } from "../../../compiler/wasm/byte-reader.ts";
import { decodeModule } from "../../../compiler/wasm/decode.ts";
import type { ByteRange, WasmInstruction, WasmModule } from "../../../compiler/wasm/module.ts";
import { opcodeNamed } from "../../../compiler/wasm/opcodes.ts";
import { LINE_ROW_WIDTH, locate, type SourceLocation } from "../../../protocol/source.ts";
import { sourcesAmong } from "../../toolchain/base/inputs.ts";
import { lastAtMost } from "../../toolchain/base/line-table.ts";
import {
  readScopes,
  type SourceFunction,
  type SourceScope,
  type SourceScopes,
} from "../../toolchain/debug-info/dwarf/scopes.ts";
import { sourcesBeside } from "../../toolchain/languages/wasm.ts";
import type { KernelCode } from "./inputs.ts";

/** A function's own code, or one of the user's functions that is inlined in it. */
export interface Call {
  readonly scope: SourceScope;
  readonly outer?: Call;
}

export const covers = ({ start, end }: ByteRange, offset: number): boolean => start <= offset && offset < end;

/** A module, and what its debug information says of it. */
export class Symbols {
  readonly module: WasmModule;
  /** The functions that have lines in the user's files. The others are a library's, and are stepped over. */
  readonly own: ReadonlySet<number>;
  /** Why the variables could not be read, if there are some. */
  problem?: string;
  private scopes?: SourceScopes;
  private readonly described = new Map<number, SourceFunction | undefined>();
  private readonly calls = new Map<SourceScope, Call>();
  private starts?: number[];
  private sharedAddresses?: Map<number, number>;

  constructor(readonly code: KernelCode) {
    this.module = redirectStdio(decodeModule(code.bytes), true);
    const { rows } = code.lines;
    const located: number[] = [];
    for (let row = 0; row < rows.length; row += LINE_ROW_WIDTH) if (rows[row + 2]) located.push(rows[row]!);
    const hasLines = ({ start, end }: ByteRange): boolean => located[lastAtMost(located, end - 1)]! >= start;
    this.own = new Set(
      this.module.functions.flatMap(({ body }, index) => (body && hasLines(body) ? index : [])),
    );
  }

  get globals(): SourceScopes["globals"] {
    return this.read().globals;
  }

  get functions(): SourceScopes["functions"] {
    return this.read().functions;
  }

  placeOf(offset: number): SourceLocation | undefined {
    return locate(this.code.lines, offset);
  }

  /** The index of the function whose body has that byte, or -1. */
  functionHolding(offset: number): number {
    this.starts ??= this.module.functions.flatMap(({ body }) => body?.start ?? []);
    const found = lastAtMost(this.starts, offset);
    return found < 0 ? -1 : found + this.module.functions.findIndex(({ body }) => body);
  }

  /** Absent if DWARF does not describe it. */
  functionAt(index: number): SourceFunction | undefined {
    if (!this.described.has(index)) {
      const offset = this.module.functions[index]?.body?.instructions[0]!.offset ?? -1;
      this.described.set(
        index,
        this.functions.find(({ ranges }) => ranges.some((range) => covers(range, offset))),
      );
    }
    return this.described.get(index);
  }

  /** The function and the scopes in it that hold an instruction, outermost first. */
  scopesAt(index: number, offset: number): SourceScope[] {
    const scopes: SourceScope[] = [];
    for (let scope: SourceScope | undefined = this.functionAt(index); scope;) {
      scopes.push(scope);
      scope = scope.inner.find(({ ranges }) => ranges.some((range) => covers(range, offset)));
    }
    return scopes;
  }

  /** The innermost of the user's inlined calls among these scopes. The same call is always the same object. */
  inlinedCall(scopes: readonly SourceScope[]): Call | undefined {
    return scopes.slice(1).reduce<Call | undefined>((outer, scope) => {
      if (!scope.callee?.isOwn) return outer;
      if (!this.calls.has(scope)) this.calls.set(scope, { scope, outer });
      return this.calls.get(scope);
    }, undefined);
  }

  /** The number of the variable in workgroup memory, or in a buffer, for which the linker chose this address. */
  sharedVariableAt(address: number): number | undefined {
    this.sharedAddresses ??= new Map(
      this.module.functions.flatMap(({ body }) =>
        (body?.instructions ?? [])
          .filter(({ shared }) => shared)
          .map((each) => [this.linkedAddress(each) - each.shared!.addend, each.shared!.variable] as const),
      ),
    );
    return this.sharedAddresses.get(address);
  }

  /** The decoder has replaced an access's offset, so it is read again. */
  private linkedAddress({ name, offset, bits }: WasmInstruction): number {
    if (bits !== undefined) return Number(bits);
    const reader = new ByteReader(this.module.bytes, offset + 1);
    if (opcodeNamed(name).prefix) reader.unsigned();
    reader.unsigned();
    return reader.unsigned();
  }

  private read(): SourceScopes {
    if (this.scopes) return this.scopes;
    const { module, code, own } = this;
    if (code.language === "wat") return (this.scopes = { functions: [], globals: [] });
    const bodies = [...own].map((index) => module.functions[index]!.body!);
    const starts = bodies.map(({ start }) => start);
    const isOwn = ({ start, end }: ByteRange): boolean =>
      start < (bodies[lastAtMost(starts, end - 1)]?.end ?? 0);
    const find = code.language === "wasm" ? sourcesBeside(code.inputs[0]!) : sourcesAmong(code.inputs);
    try {
      return (this.scopes = readScopes(module.bytes, module.sections, find, isOwn));
    } catch (error) {
      if (!(error instanceof CompileError)) throw error;
      this.problem = error.message.replace(/^malformed WebAssembly: /, "");
      return (this.scopes = { functions: [], globals: [] });
    }
  }
}
