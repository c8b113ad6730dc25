import { layoutOf, type ElementType } from "../../../experiment/data/element-type.ts";
import type { Cell } from "../../../protocol/inspect.ts";
import type { BufferSummary } from "../../../protocol/run.ts";

export type ViewerTab = "table" | "image" | "plot" | "summary";
export type PlotKind = "line" | "scatter" | "histogram";
export type Interval = readonly [low: number, high: number];
export type ColourMapName = "Viridis" | "Inferno" | "Grey" | "Diverging";

/** One field as a heat map, or the first three or four as a colour. */
export type Channel = number | "rgb" | "rgba";

/** Hexadecimal and binary show a value's bits, whatever its type. */
export type Radix = "decimal" | "hexadecimal" | "binary";

export interface ImagePoint {
  readonly x: number;
  readonly y: number;
}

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
  /** Shared by the table, the image and the plots, which read it and set it through `ShownBuffer`. */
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
  /** The fields that a line plot draws, and the one that it draws them against. */
  plotSeries: readonly number[] | undefined = $state.raw();
  plotX: number | "index" | undefined = $state();
  plotSpan: Interval | undefined = $state.raw();
  scatterX: string | undefined = $state();
  bins = $state(64);

  /** Particles, whose fields begin with x and y, are best seen where they are. */
  readonly isParticles: boolean = false;

  constructor({ type, columns }: Pick<BufferSummary, "type" | "columns">) {
    const [x, y] = layoutOf(type).fields.map(({ name }) => name);
    if (columns || !/^((p|pos|position)\.)?x$/.test(x ?? "") || y !== x!.replace(/x$/, "y")) return;
    this.plot = "scatter";
    this.isParticles = true;
  }

  /** Reads the bytes as another type, and forgets the choices that were made for the last one. */
  reinterpret(type: ElementType | undefined): void {
    this.readAs = type;
    this.cell = this.channel = this.range = this.camera = this.plotSpan = undefined;
    this.plotSeries = this.plotX = undefined;
  }
}
