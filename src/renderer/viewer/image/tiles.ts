import { TILE_SIDE, type InspectQuery, type InspectResult } from "../../../protocol/inspect.ts";
import { engine } from "../../connection/engine.ts";
import type { Interval } from "../../state/viewer/settings.svelte.ts";
import { colourPlanes, DIFFERENCE_MARK, forEachNonFinite, markOf, type Colouring } from "./colours.ts";

export type TileSource = Pick<InspectQuery<"tile">, "view" | "start" | "width" | "height" | "fields">;
export type TilePlace = Pick<InspectQuery<"tile">, "level" | "column" | "row">;

/** One tile is read while another is drawn. More requests would only delay those of the next pan or zoom. */
const MOST_IN_FLIGHT = 2;
const SPARE_TILES = 24;
const ROUGH_STEP = 17;
/** Each square of this many samples on a side gets at most one ring. */
const RING_SQUARE = 8;
/** A tile that would have more rings than this gets none, since so many marks are easy to see. */
const MOST_RINGS = 48;

interface Ring {
  readonly x: number;
  readonly y: number;
  readonly colour: string;
}

export class Tile {
  /** The samples that are NaN or infinite, or that differ in a comparison, when there are few enough to ring. */
  readonly rings: readonly Ring[];
  readonly arrival = performance.now();
  canvas?: OffscreenCanvas;
  private paletteKey = "";

  constructor(
    readonly place: TilePlace,
    readonly samples: InspectResult<"tile">,
    readonly revision: object,
    readonly thorough: boolean,
    isDifference: boolean,
  ) {
    const { width, planes } = samples;
    const rings = new Map<number, Ring>();
    const ring = (at: number, colour: string): void => {
      const [x, y] = [at % width, Math.floor(at / width)];
      const square = Math.floor(y / RING_SQUARE) * TILE_SIDE + Math.floor(x / RING_SQUARE);
      if (!rings.has(square)) rings.set(square, { x, y, colour });
    };
    forEachNonFinite(planes, (at, value) => rings.size > MOST_RINGS || ring(at, markOf(value)));
    const nonFinite = [...rings.values()];
    for (const plane of isDifference ? planes : []) {
      for (let at = 0; at < plane.length && rings.size <= MOST_RINGS; at++)
        if (plane[at] !== 0) ring(at, DIFFERENCE_MARK);
    }
    this.rings = [[...rings.values()], nonFinite].find(({ length }) => length <= MOST_RINGS) ?? [];
  }

  /** The width of one sample in image pixels, and the tile's corner in image pixels. */
  get geometry(): { step: number; x: number; y: number } {
    const step = 2 ** this.place.level;
    return { step, x: this.place.column * TILE_SIDE * step, y: this.place.row * TILE_SIDE * step };
  }

  hasColours(palette: Colouring): boolean {
    return this.paletteKey === JSON.stringify(palette);
  }

  colour(palette: Colouring): void {
    const { width, height, planes } = this.samples;
    const image = new ImageData(width, height);
    colourPlanes(planes, palette, image.data);
    this.canvas ??= new OffscreenCanvas(width, height);
    this.canvas.getContext("2d")!.putImageData(image, 0, 0);
    this.paletteKey = JSON.stringify(palette);
  }
}

/** Caches the tiles in view and a few more, so its size depends on the window and not on the buffer. */
export class TileCache {
  private readonly tiles = new Map<string, Tile>();
  private readonly inFlight = new Set<string>();
  private failedAt?: object;

  constructor(
    private readonly source: TileSource,
    private readonly onchange: (error?: unknown) => void,
  ) {}

  get all(): Tile[] {
    return [...this.tiles.values()];
  }

  /**
   * Returns the cached tiles, even outdated ones, and fetches the rest. Quick samples are fetched before
   * full scans.
   */
  request(
    places: readonly TilePlace[],
    revision: object,
    thorough: boolean,
  ): { tiles: Tile[]; isCurrent: boolean } {
    const tiles = places.flatMap((place) => this.touch(place) ?? []);
    for (const key of [...this.tiles.keys()].slice(0, -places.length - SPARE_TILES)) this.tiles.delete(key);

    const outdated = places.filter((place) => this.tiles.get(keyOf(place))?.revision !== revision);
    const hasty = thorough ? tiles.filter((tile) => tile.place.level > 0 && !tile.thorough) : [];
    const wanted = outdated.length > 0 ? outdated : hasty.map(({ place }) => place);
    // While frames play, the tiles that have waited longest go first.
    const arrival = (place: TilePlace): number => this.tiles.get(keyOf(place))?.arrival ?? 0;
    for (const place of wanted.toSorted((a, b) => arrival(a) - arrival(b)))
      void this.fetch(place, revision, outdated.length === 0);
    return { tiles, isCurrent: wanted.length === 0 };
  }

  private touch(place: TilePlace): Tile | undefined {
    const tile = this.tiles.get(keyOf(place));
    if (tile && this.tiles.delete(keyOf(place))) this.tiles.set(keyOf(place), tile);
    return tile;
  }

  private async fetch(place: TilePlace, revision: object, thorough: boolean): Promise<void> {
    const key = keyOf(place);
    if (this.inFlight.has(key) || this.inFlight.size >= MOST_IN_FLIGHT || this.failedAt === revision) return;
    this.inFlight.add(key);
    let failure: unknown;
    try {
      const samples = await engine.inspect({ kind: "tile", ...this.source, ...place, thorough });
      this.tiles.set(
        key,
        new Tile(place, samples, revision, thorough, this.source.view.against !== undefined),
      );
    } catch (error) {
      [this.failedAt, failure] = [revision, error];
    }
    this.inFlight.delete(key);
    this.onchange(failure);
  }
}

export function sampledRange(tiles: readonly Tile[]): Interval {
  let [low, high] = [Infinity, -Infinity];
  for (const plane of tiles.flatMap(({ samples }) => samples.planes)) {
    for (let at = 0; at < plane.length; at += ROUGH_STEP) {
      if (Number.isFinite(plane[at])) [low, high] = [Math.min(low, plane[at]!), Math.max(high, plane[at]!)];
    }
  }
  return [low, high];
}

function keyOf({ level, column, row }: TilePlace): string {
  return `${level}/${column}/${row}`;
}
