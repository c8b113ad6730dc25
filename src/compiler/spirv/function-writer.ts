import { isPure } from "../ir/operations.ts";
import { isWide, type Block, type Value } from "../ir/value.ts";
import type { StructuredFunction } from "../structure/structure.ts";
import type { ArrayWriter } from "./arrays.ts";
import { Op } from "./format/numbers.ts";
import type { InputWriter } from "./inputs.ts";
import { put, type ModuleWriter } from "./module-writer.ts";
import { writeOperation, writeSubgroupOperation } from "./operations.ts";

const NO_HINTS = 0;

/** Writes the kernel's blocks. The first block's label is the caller's to write, before the variables. */
export class FunctionWriter {
  /** Triples of word offset in the body, word count and module byte offset. */
  readonly sourceMap: number[] = [];
  private readonly ids: Uint32Array;
  private readonly labels: Map<Block, number> = new Map();

  constructor(
    private readonly writer: ModuleWriter,
    private readonly code: StructuredFunction,
    /** Whether an operation must be marked as not to be fused or reordered. */
    private readonly isPrecise: (value: Value) => boolean,
  ) {
    this.ids = new Uint32Array(code.valueCount);
  }

  labelOf(block: Block): number {
    let label = this.labels.get(block);
    if (label === undefined) this.labels.set(block, (label = this.writer.newId()));
    return label;
  }

  write(arrays: ArrayWriter, inputs: InputWriter): void {
    const { writer, code } = this;
    for (const block of code.blocks) {
      if (block.order > 0) put(writer.body, Op.Label, [this.labelOf(block)]);
      for (const phi of block.phis) {
        const incoming = block.predecessors.flatMap((from, index) => [
          this.idOf(phi.args[index]!),
          this.labelOf(from),
        ]);
        writer.instruction(Op.Phi, writer.type(phi.type), incoming, this.idOf(phi));
      }
      for (const value of block.body)
        this.attributed(value.offset, () => this.writeValue(value, arrays, inputs));
      this.attributed(block.condition?.offset ?? 0, () => this.writeExit(block));
    }
    for (const { merge } of code.constructs.values()) {
      if (merge.order >= 0) continue;
      put(writer.body, Op.Label, [this.labelOf(merge)]);
      put(writer.body, Op.Unreachable, []);
    }
    put(writer.body, Op.FunctionEnd, []);
  }

  /** Runs `write`, and maps the words that it adds to `offset` in the source map. */
  private attributed(offset: number, write: () => void): void {
    const { sourceMap } = this;
    const start = this.writer.body.length;
    write();
    const length = this.writer.body.length - start;
    if (offset === 0 || length === 0) return;
    const continuesLast = sourceMap.at(-1) === offset && sourceMap.at(-3)! + sourceMap.at(-2)! === start;
    if (continuesLast) sourceMap[sourceMap.length - 2]! += length;
    else sourceMap.push(start, length, offset);
  }

  private writeValue(value: Value, arrays: ArrayWriter, inputs: InputWriter): void {
    if (isConstantVector(value)) return;
    const { writer } = this;
    const operands = value.args.map((argument) => this.idOf(argument));
    const id = value.type === "void" ? 0 : this.idOf(value);
    if (isPure(value.op)) writeOperation(writer, value, operands, id, this.isPrecise(value));
    else if (value.op === "input") inputs.write(value.subject, id);
    else if (value.op === "subgroup") writeSubgroupOperation(writer, value, operands, id);
    else arrays.write(value, operands, id);
  }

  private writeExit(block: Block): void {
    const { body } = this.writer;
    const construct = this.code.constructs.get(block);
    if (construct?.continuing)
      put(body, Op.LoopMerge, [this.labelOf(construct.merge), this.labelOf(construct.continuing), NO_HINTS]);
    else if (construct) put(body, Op.SelectionMerge, [this.labelOf(construct.merge), NO_HINTS]);

    const targets = block.successors.map((successor) => this.labelOf(successor));
    if (!block.condition) return put(body, targets.length > 0 ? Op.Branch : Op.Return, targets);
    const condition = this.idOf(block.condition);
    if (!block.cases) return put(body, Op.BranchConditional, [condition, ...targets]);
    put(body, Op.Switch, [
      condition,
      targets.at(-1)!,
      ...block.cases.flatMap((values, index) => values.flatMap((value) => [value, targets[index]!])),
    ]);
  }

  private idOf(value: Value): number {
    return (this.ids[value.id] ||= this.declare(value));
  }

  private declare(value: Value): number {
    const { writer } = this;
    if (value.block && !isConstantVector(value)) return writer.newId();
    const type = writer.type(value.type);
    if (value.op === "undefined") return writer.declareConstant(Op.Undef, type);
    if (value.op === "vector")
      return writer.declareConstant(
        Op.ConstantComposite,
        type,
        value.args.map((lane) => this.idOf(lane)),
      );
    if (value.type === "bool")
      return writer.declareConstant(value.immediate === 1 ? Op.ConstantTrue : Op.ConstantFalse, type);
    return writer.declareConstant(
      Op.Constant,
      type,
      isWide(value.type) ? [Number(value.wide & 0xffffffffn), Number(value.wide >> 32n)] : [value.immediate],
    );
  }
}

function isConstantVector({ op, args }: Value): boolean {
  return op === "vector" && args.every((lane) => lane.op === "constant");
}
