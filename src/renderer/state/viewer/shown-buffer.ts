import { layoutOf, type ElementLayout, type ElementType } from "../../../experiment/data/element-type.ts";
import type { BufferView, Cell } from "../../../protocol/inspect.ts";
import type { BufferSummary } from "../../../protocol/run.ts";
import type { SnapshotPair, Side } from "./comparisons.ts";
import type { ViewerTab, ViewSettings } from "./settings.svelte.ts";

/** A buffer as the viewer reads it: with the chosen type, and the chosen side of a comparison. */
export class ShownBuffer {
  readonly type: ElementType;
  readonly layout: ElementLayout;
  readonly length: number;
  readonly shape: readonly number[];

  constructor(
    readonly buffer: BufferSummary,
    readonly settings: ViewSettings,
    readonly comparison: SnapshotPair | undefined,
    private readonly chosenSide: Side,
  ) {
    this.type = settings.readAs ?? buffer.type;
    this.layout = layoutOf(this.type);
    this.length = Math.floor(buffer.byteLength / this.layout.stride);
    const outer = buffer.shape.slice(0, -1);
    const rowLength = (buffer.shape.at(-1)! * (buffer.byteLength / buffer.length)) / this.layout.stride;
    this.shape = Number.isInteger(rowLength) ? [...outer, rowLength] : [this.length];
  }

  get side(): Side {
    return this.comparison ? this.chosenSide : "subject";
  }

  get view(): BufferView {
    return this.viewOf(this.side);
  }

  get tab(): ViewerTab {
    const isPicture =
      this.buffer.type === "rgba8" || (this.buffer.shape.length > 1 && this.buffer.length > 256);
    return this.settings.tab ?? (isPicture ? "image" : "table");
  }

  /** The selected cell, if the buffer still has it. */
  get cell(): Cell | undefined {
    const { cell } = this.settings;
    return cell && cell.index < this.length && cell.field < this.layout.fields.length ? cell : undefined;
  }

  viewOf(side: Side): BufferView {
    const { subject, other } = this.comparison ?? {};
    const { name } = this.buffer;
    if (side === "other") return { name, type: this.type, snapshot: other };
    return { name, type: this.type, snapshot: subject, against: side === "difference" ? other : undefined };
  }

  /** An element's place in the shape, outermost first. */
  coordinatesOf(index: number): number[] {
    let rest = index;
    const reversed = this.shape.toReversed().map((side) => {
      const place = rest % side;
      rest = Math.floor(rest / side);
      return place;
    });
    return reversed.reverse();
  }
}
