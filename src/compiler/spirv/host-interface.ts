import type { BindingSource, LayoutBinding, PushConstant } from "../base/compiled-kernel.ts";
import { CompileError } from "../base/errors.ts";
import { wordCount } from "../host/scalars.ts";
import type { Input, WordArray } from "../ir/subjects.ts";
import { findValues, type IrFunction } from "../ir/value.ts";
import type { Request } from "../kernel/request.ts";
import type { ArrayUsage, ArrayUse } from "./array-usage.ts";

/** The descriptor of each array that the host supplies. The kernel's own buffers come first. */
export function assignBindings({ arrays }: ArrayUsage, request: Request): Map<WordArray, LayoutBinding> {
  const rank = (array: WordArray): number =>
    array.kind === "buffer" ? request.regions.indexOf(array.region) : request.regions.length;
  let next = request.regions.reduce(
    (free, { slot }) => (slot?.set === 0 ? Math.max(free, slot.binding + 1) : free),
    0,
  );
  const bindings = new Map<WordArray, LayoutBinding>();
  for (const [array, use] of [...arrays].sort(([a], [b]) => rank(a) - rank(b))) {
    const source = sourceOf(array, use);
    if (source)
      bindings.set(array, {
        ...((array.kind === "buffer" && array.region.slot) || { set: 0, binding: next++ }),
        ...source,
      });
  }
  return bindings;
}

function sourceOf(array: WordArray, { reads, writes }: ArrayUse): BindingSource | undefined {
  switch (array.kind) {
    case "buffer": {
      const { region, range } = array;
      return {
        kind: "buffer",
        name: region.name,
        reads,
        writes,
        ...(range && { range: { offset: range.start, length: range.end - range.start } }),
      };
    }
    case "constants":
      return { kind: "constants", words: array.initial };
    case "report":
      return { kind: "report", byteLength: array.words * 4 };
    case "scratch":
    case "state":
      return array;
    default:
      return undefined;
  }
}

/** The scalar arguments in order, each at its natural alignment, and then the words that the host's plan fills in. */
export class PushConstants {
  readonly list: PushConstant[] = [];
  bytes: number = 0;

  constructor(code: IrFunction, { args, module, entry, target }: Request) {
    const { params } = module.functions[entry.index]!.type;
    args.forEach((argument, parameter) => {
      if (argument.kind !== "scalar") return;
      const [type, { promised }] = [params[parameter]!, argument];
      const offset = this.reserve(4 * wordCount(type));
      this.list.push({
        kind: "argument",
        parameter,
        type,
        offset,
        ...(promised !== undefined && { promised }),
      });
    });
    for (const { subject: input } of findValues(code, "input")) {
      if (
        input.kind !== "builtin" &&
        input.kind !== "argument" &&
        input.kind !== "scratch-slot" &&
        input.kind !== "copy"
      )
        this.list.push({ ...input, offset: this.reserve(4) });
    }
    if (this.bytes > target.maxPushConstantsSize) {
      const message = `the scalar arguments need ${this.bytes} bytes of push constants, but maxPushConstantsSize is ${target.maxPushConstantsSize}`;
      throw new CompileError(message, undefined, "pass some of them in a buffer");
    }
  }

  /** The index of the word that holds an input. */
  wordOf(input: Input): number {
    const identity = (each: Input | PushConstant): string =>
      `${each.kind} ${"parameter" in each ? each.parameter : "axis" in each ? each.axis : ""}`;
    return (
      this.list.find((constant) => identity(constant) === identity(input))!.offset / 4 +
      (input.kind === "argument" ? input.word : 0)
    );
  }

  private reserve(size: number): number {
    this.bytes = Math.ceil(this.bytes / size) * size + size;
    return this.bytes - size;
  }
}
