import { layoutOf, type ElementLayout } from "../../../experiment/data/element-type.ts";
import { pictureShape } from "../../../experiment/data/picture-shape.ts";
import type { BufferView, Cell } from "../../../protocol/inspect.ts";
import type { Side } from "./comparisons.ts";
import type { Channel, ImagePoint } from "./settings.svelte.ts";
import type { ShownBuffer } from "./shown-buffer.ts";

/** A buffer seen as slices of pixels. It converts between a pixel and a cell of the table. */
export class Picture {
  readonly width: number;
  readonly height: number;
  readonly slices: number;
  /** A pixel's numbers. */
  readonly layout: ElementLayout;
  readonly isColour: boolean;
  /** The buffer's elements in one pixel: 3 or 4 when its last dimension is colour. */
  private readonly elements: number;

  constructor(private readonly shown: ShownBuffer) {
    const { shape, layout, length, settings } = shown;
    const chosenWidth = shape.length === 1 && settings.imageWidth && Math.min(settings.imageWidth, length);
    const found = pictureShape(
      chosenWidth ? [Math.ceil(length / chosenWidth), chosenWidth] : shape,
      layout.fields.length,
    );
    ({ width: this.width, height: this.height, slices: this.slices } = found);
    this.elements = found.channels / layout.fields.length;
    this.layout = this.elements === 1 ? layout : layoutOf(this.viewOf("subject").type);
    this.isColour = shown.type === "rgba8" || this.elements > 1;
  }

  get slice(): number {
    return Math.min(this.shown.settings.slice, this.slices - 1);
  }

  /** The pixels of this slice that exist. A flat buffer's last row may be short. */
  get pixels(): number {
    return Math.min(this.width * this.height, this.shown.length);
  }

  get channels(): Channel[] {
    const { length } = this.layout.fields;
    return [...(["rgb", "rgba"] as const).slice(0, Math.max(0, length - 2)), ...this.layout.fields.keys()];
  }

  get channel(): Channel {
    const { channel } = this.shown.settings;
    return channel !== undefined && this.channels.includes(channel) ? channel : this.isColour ? "rgb" : 0;
  }

  get fields(): number[] {
    const { channel } = this;
    return typeof channel === "number" ? [channel] : [...channel].map((_, field) => field);
  }

  viewOf(side: Side): BufferView {
    const view = this.shown.viewOf(side);
    if (this.elements === 1) return view;
    const { type } = this.shown.layout.fields[0]!;
    return { ...view, type: { struct: `${type} ${[..."rgba"].slice(0, this.elements).join(", ")};` } };
  }

  cellAt({ x, y }: ImagePoint, slice: number = this.slice): Cell | undefined {
    const within = y * this.width + x;
    if (x < 0 || x >= this.width || y < 0 || within >= this.pixels) return undefined;
    const pixel = slice * this.width * this.height + within;
    const field = this.fields[0]!;
    return this.elements > 1 ? { index: pixel * this.elements + field, field: 0 } : { index: pixel, field };
  }

  pixelOf({ index }: Cell): ImagePoint & { readonly slice: number } {
    const pixel = Math.floor(index / this.elements);
    const row = Math.floor(pixel / this.width);
    return { x: pixel % this.width, y: row % this.height, slice: Math.floor(row / this.height) };
  }
}
