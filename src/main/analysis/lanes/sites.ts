// This folder models a GPU's lanes. The CPU run logs what each invocation of a workgroup does, and the logs are then
// replayed in lock step, as a GPU would run them, to see what neighbouring lanes do at the same moment.
// This file finds the sites in a module that are logged, and writes the probes that report them.
import type { WasmInstruction, WasmModule } from "../../../compiler/wasm/module.ts";
import { opcodeNamed } from "../../../compiler/wasm/opcodes.ts";
import { type LineTable, locate, type SourceLocation } from "../../../protocol/source.ts";
import { isDirectCall, isIndirectCall } from "../../reference/instrument/call-graph.ts";
import { callRuntime, type Probes } from "../../reference/instrument/context.ts";
import { opensBlock } from "../../reference/instrument/operand-stack.ts";

export interface Site {
  readonly id: number;
  /** `work`, `turn` and `returned` each begin a stretch of straight code: anywhere, at a loop's head, and after a call. */
  readonly kind: "work" | "turn" | "returned" | "call" | "branch" | "load" | "store";
  /** Within a function, lanes at lower positions go first. A loop's head counts as its end, so lanes meet there. */
  position: number;
  /** The operations in the stretch that it begins. */
  operations: number;
  /** Absent in a library's function. Equal places are the same object. */
  readonly place?: SourceLocation;
  /** For a `turn`, the position at which its loop begins. */
  readonly loopStart?: number;
}

export const BRANCH = /^(if|br_if|br_table)$/;
const ENDS_STRETCH = /^(loop|if|else|end|br|br_if|br_table|return|unreachable)$/;
const STRUCTURE = /^(block|loop|else|end|br|nop)$/;
const OPERATION = /^([if]\d|v128|select)(?!.*(const|load|store|reinterpret))/;

/** What begins at an instruction comes before the instruction itself. */
const before = (offset: number): number => 2 * offset;
const at = (offset: number): number => 2 * offset + 1;

export class Sites implements Probes {
  readonly all: Site[] = [];
  /** By an instruction's offset, its site as a load and as a store. */
  private readonly accesses = new Map<number, readonly [Site, Site]>();
  private readonly places = new Map<string, SourceLocation>();

  constructor(
    private readonly module: WasmModule,
    private readonly lines: LineTable,
  ) {}

  accessAt(offset: number, write: boolean): Site | undefined {
    return this.accesses.get(offset)?.[Number(write)];
  }

  beforePhase(): string {
    return "";
  }

  planBody(_: unknown, index: number): Map<number, string> {
    const { instructions, start, end } = this.module.functions[index]!.body!;
    const places = this.placesOf(instructions);
    const probes = new Map<number, string>();
    const report = (where: number, site: Site): Site => {
      const call = `i32.const ${site.id} i32.const 0 i32.const 0 ${callRuntime("probe")} drop`;
      probes.set(where, `${probes.get(where) ?? ""} ${call}`);
      return site;
    };
    // Arguments and results that are mapped to buffers are reported at the function's start.
    this.accesses.set(start, [
      this.add("load", before(start), places[0]),
      this.add("store", at(end), places.at(-1)),
    ]);

    const turns: (Site | undefined)[] = [];
    let stretch: Site | undefined;
    /** A compiler copies a struct or a vector in pieces. They have one place in the source, and so share a site. */
    const pieces = new Map<SourceLocation | undefined, readonly [Site, Site]>();
    instructions.forEach((instruction, position) => {
      const { name, offset } = instruction;
      const place = places[position];
      if (!STRUCTURE.test(name)) stretch ??= report(position, this.add("work", before(offset), place));
      if (OPERATION.test(name)) stretch!.operations++;
      // A macro's accesses have one place too, but a copy does no more between its pieces than add to an address.
      if (OPERATION.test(name) && name !== "i32.add") pieces.clear();
      if (BRANCH.test(name)) report(position, this.add("branch", at(offset), place));

      const isCall = isDirectCall(name) || isIndirectCall(name);
      if (isCall || name.startsWith("memory.") || opcodeNamed(name).width > 0) {
        if (!pieces.has(place))
          pieces.set(place, [this.add("load", at(offset), place), this.add("store", at(offset), place)]);
        this.accesses.set(offset, pieces.get(place)!);
      }
      const entersCode = this.entersCode(instruction);
      if (entersCode || ENDS_STRETCH.test(name)) {
        stretch = undefined;
        pieces.clear();
      }
      if (entersCode) {
        report(position, this.add("call", at(offset), place));
        stretch = report(position + 1, this.add("returned", before(offset + 1), place));
      } else if (name === "loop") stretch = report(position + 1, this.add("turn", 0, place, before(offset)));
      if (opensBlock(instruction)) turns.push(name === "loop" ? stretch : undefined);
      const ended = name === "end" && turns.pop();
      if (ended) ended.position = at(offset);
    });
    return probes;
  }

  /** Whether it is a call that comes back, to something other than an import. */
  private entersCode({ name, index }: WasmInstruction): boolean {
    return name === "call_indirect" || (name === "call" && this.module.functions[index]!.body !== undefined);
  }

  private add(kind: Site["kind"], position: number, place?: SourceLocation, loopStart?: number): Site {
    const site = { id: this.all.length, kind, position, operations: 0, place, loopStart };
    this.all.push(site);
    return site;
  }

  /** An instruction with no line takes that of the one before it, or at the start the first that there is. */
  private placesOf(instructions: readonly WasmInstruction[]): (SourceLocation | undefined)[] {
    const located = instructions.map(({ offset }) => {
      const place = locate(this.lines, offset);
      if (!place) return undefined;
      const key = `${place.line}:${place.column}:${place.file}`;
      if (!this.places.has(key)) this.places.set(key, place);
      return this.places.get(key);
    });
    let latest = located.find(Boolean);
    return located.map((place) => (latest = place ?? latest));
  }
}
