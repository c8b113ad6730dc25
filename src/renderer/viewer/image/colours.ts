import type { Plane } from "../../../protocol/inspect.ts";
import type { ColourMapName, Interval } from "../../state/viewer/settings.svelte.ts";

// Viridis and inferno are van der Walt and Smith's maps (CC0), at nine stops.
export const COLOUR_MAPS: Readonly<Record<ColourMapName, readonly string[]>> = {
  Viridis: [
    "#440154",
    "#472d7b",
    "#3b528b",
    "#2c728e",
    "#21918c",
    "#28ae80",
    "#5ec962",
    "#addc30",
    "#fde725",
  ],
  Inferno: [
    "#000004",
    "#210c4a",
    "#57106e",
    "#8a226a",
    "#bc3754",
    "#e45a31",
    "#f98e09",
    "#f9cb35",
    "#fcffa4",
  ],
  Grey: ["#000000", "#ffffff"],
  Diverging: ["#1c4f9c", "#7fb0dd", "#f4f4f4", "#f0ac62", "#9c4a08"],
} as const;
/** The colours of NaNs and infinities, which no colour map contains. */
export const MARKS = { nan: "#ff00ff", positive: "#ff0000", negative: "#00ffff" } as const;
/** The ring around a pixel that differs. */
export const DIFFERENCE_MARK = "#ffb000";

export interface Colouring {
  readonly map: ColourMapName;
  readonly range: Interval;
  /** Shows absolute values, for the difference between two colour images. */
  readonly absolute: boolean;
}

export function markOf(value: number): string {
  return Number.isNaN(value) ? MARKS.nan : value > 0 ? MARKS.positive : MARKS.negative;
}

/** Colours one plane by the map, or three or four as red, green, blue and alpha. */
export function colourPlanes(
  planes: readonly Plane[],
  { map, range: [low, high], absolute }: Colouring,
  pixels: Uint8ClampedArray,
): void {
  const words = new Uint32Array(pixels.buffer);
  // Halving first keeps the width of the widest range finite. A range of one value shows as its middle.
  const scale = high === low ? 0 : 255 / (high / 2 - low / 2);
  const base = high === low && !absolute ? 128 : 0;
  const levelOf = (value: number): number => (value / 2 - low / 2) * scale + base;

  if (planes.length === 1) {
    const [plane, ramp] = [planes[0]!, rampOf(COLOUR_MAPS[map])];
    for (let at = 0; at < plane.length; at++)
      words[at] = ramp[Math.max(0, Math.min(255, Math.round(levelOf(plane[at]!))))]!;
  } else {
    pixels.fill(255);
    planes.slice(0, absolute ? 3 : 4).forEach((plane, channel) => {
      for (let at = 0; at < plane.length; at++)
        pixels[at * 4 + channel] = levelOf(absolute ? Math.abs(plane[at]!) : plane[at]!);
    });
  }
  const [nan, positive, negative] = Object.values(MARKS).map((colour) => rampOf([colour, colour])[0]!);
  forEachNonFinite(
    planes,
    (at, value) => (words[at] = (Number.isNaN(value) ? nan : value > 0 ? positive : negative)!),
  );
}

export function forEachNonFinite(planes: readonly Plane[], visit: (at: number, value: number) => void): void {
  for (const plane of planes) {
    if (!(plane instanceof Float32Array || plane instanceof Float64Array)) continue;
    for (let at = 0; at < plane.length; at++) if (!Number.isFinite(plane[at])) visit(at, plane[at]!);
  }
}

/** 256 opaque pixels that pass through the stops. */
function rampOf(stops: readonly string[]): Uint32Array {
  const channelOf = (stop: number, channel: number): number =>
    Number.parseInt(stops[stop]!.slice(1 + 2 * channel, 3 + 2 * channel), 16);
  const bytes = Uint8ClampedArray.from({ length: 1024 }, (_, at) => {
    const place = ((at >> 2) / 255) * (stops.length - 1);
    const stop = Math.min(Math.floor(place), stops.length - 2);
    return at % 4 === 3
      ? 255
      : channelOf(stop, at % 4) * (stop + 1 - place) + channelOf(stop + 1, at % 4) * (place - stop);
  });
  return new Uint32Array(bytes.buffer);
}
