import type { ElementType } from "../../../experiment/data/element-type.ts";
import type { Cell } from "../../../protocol/inspect.ts";

export type ViewerTab = "table" | "image" | "plot" | "summary";
export type PlotKind = "line" | "scatter" | "histogram";
export type Interval = readonly [low: number, high: number];
export type ColourMapName = "Viridis" | "Inferno" | "Grey" | "Diverging";

/** One field as a heat map, or the first three or four as a colour. */
export type Channel = number | "rgb" | "rgba";

/** Hexadecimal and binary show a value's bits, whatever its type. */
export type Radix = "decimal" | "hexadecimal" | "binary";

/** `x` and `y` are the point of the image at the middle of the view. `scale` is screen pixels per image pixel. */
export interface Camera {
  readonly x: number;
  readonly y: number;
  readonly scale: number;
}

/** How the user has chosen to look at one buffer. `undefined` leaves the choice to the viewer. */
export class ViewSettings {
  tab: ViewerTab | undefined = $state();
  readAs: ElementType | undefined = $state.raw();
  /** Shared by the table, the image and the plots. */
  cell: Cell | undefined = $state.raw();

  radix: Radix = $state("decimal");
  /** How far the table is scrolled, in pixels. */
  tableTop = $state(0);

  channel: Channel | undefined = $state();
  colourMap: ColourMapName | undefined = $state();
  range: Interval | undefined = $state.raw();
  camera: Camera | undefined = $state.raw();
  /** Elements in a row, for a buffer with no shape of its own. */
  imageWidth: number | undefined = $state();
  slice = $state(0);

  plot: PlotKind = $state("line");
  plotField: number | undefined = $state();
  plotSpan: Interval | undefined = $state.raw();
  scatterX: string | undefined = $state();
  bins = $state(64);

  /** Reads the bytes as another type, and forgets the choices that were made for the last one. */
  reinterpret(type: ElementType | undefined): void {
    this.readAs = type;
    this.cell = this.channel = this.range = this.camera = this.plotSpan = undefined;
  }
}
