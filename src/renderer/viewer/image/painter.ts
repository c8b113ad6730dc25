import { TILE_SIDE } from "../../../protocol/inspect.ts";
import { formatFigure } from "../../state/viewer/figures.ts";
import type { Camera, ImagePoint } from "../../state/viewer/settings.svelte.ts";
import { toImage, toView, type Size } from "./camera.ts";
import type { Tile, TilePlace } from "./tiles.ts";

export interface Scene {
  readonly camera: Camera;
  readonly view: Size;
  readonly image: Size & { readonly pixels: number };
  readonly selected?: ImagePoint;
  /** The two colours that show through transparent pixels. */
  readonly backdrop: readonly [string, string];
  readonly font: string;
}

const CHECKER_SIDE = 8;
const SCALE_FOR_RINGS = 6;
const SCALE_FOR_GRID = 16;
const SCALE_FOR_NUMBERS = 44;

/** The tiles that cover the view, with about one sample for each pixel of the screen. */
export function tilesInView({ camera, view, image }: Scene): TilePlace[] {
  const level = Math.max(0, Math.floor(0.25 - Math.log2(camera.scale * devicePixelRatio)));
  const side = TILE_SIDE * 2 ** level;
  const [from, to] = visiblePixels({ camera, view, image });
  const places: TilePlace[] = [];
  for (let row = Math.floor(from.y / side); row * side < to.y; row++) {
    for (let column = Math.floor(from.x / side); column * side < to.x; column++)
      places.push({ level, column, row });
  }
  return places;
}

function visiblePixels({
  camera,
  view,
  image,
}: Pick<Scene, "camera" | "view" | "image">): [ImagePoint, ImagePoint] {
  const [from, to] = [
    toImage(camera, view, { x: 0, y: 0 }),
    toImage(camera, view, { x: view.width, y: view.height }),
  ];
  return [
    { x: Math.max(0, Math.floor(from.x)), y: Math.max(0, Math.floor(from.y)) },
    { x: Math.min(image.width, Math.ceil(to.x)), y: Math.min(image.height, Math.ceil(to.y)) },
  ];
}

/** Formats a value with as many digits as fit. */
function abbreviate(value: number, characters: number): string {
  const whole = Number.isSafeInteger(value) ? [String(value)] : [];
  const texts = [
    ...whole,
    ...[7, 6, 5, 4, 3, 2].map((digits) => formatFigure(value, digits).replace("Infinity", "∞")),
  ];
  return texts.find(({ length }) => length <= characters) ?? texts.at(-1)!;
}

/** Draws one frame. Edges fall on whole pixels of the screen, so that tiles meet without seams. */
export class Painter {
  private readonly ratio = devicePixelRatio;

  constructor(
    private readonly context: CanvasRenderingContext2D,
    private readonly scene: Scene,
  ) {}

  /** `standIns` are tiles of other levels, which show where `tiles` have yet to arrive. */
  paint(tiles: readonly Tile[], standIns: readonly Tile[]): void {
    const { context, scene } = this;
    const { width, height, pixels } = scene.image;
    context.reset();
    context.save();
    context.rect(...this.box(0, 0, width, Math.floor(pixels / width)));
    if (pixels % width > 0) context.rect(...this.box(0, height - 1, pixels % width, 1));
    context.strokeStyle = "#80808080";
    context.lineWidth = 2;
    context.stroke();
    context.clip();
    context.fillStyle = this.checkers();
    for (const tile of [...standIns, ...tiles]) this.drawTile(tile);
    if (scene.camera.scale >= SCALE_FOR_GRID) this.drawGrid();
    if (scene.camera.scale >= SCALE_FOR_NUMBERS) for (const tile of tiles) this.drawNumbers(tile);
    context.restore();
    if (scene.camera.scale < SCALE_FOR_RINGS) for (const tile of tiles) this.drawRings(tile);
    if (scene.selected) this.drawSelection(scene.selected);
  }

  private box(x: number, y: number, width: number, height: number): [number, number, number, number] {
    const corner = (point: ImagePoint): number[] => {
      const { x: left, y: top } = toView(this.scene.camera, this.scene.view, point);
      return [Math.round(left * this.ratio), Math.round(top * this.ratio)];
    };
    const [[left = 0, top = 0], [right = 0, bottom = 0]] = [
      corner({ x, y }),
      corner({ x: x + width, y: y + height }),
    ];
    return [left, top, Math.max(Math.sign(width), right - left), Math.max(Math.sign(height), bottom - top)];
  }

  private checkers(): CanvasPattern {
    const context = new OffscreenCanvas(2 * CHECKER_SIDE, 2 * CHECKER_SIDE).getContext("2d")!;
    for (let square = 0; square < 4; square++) {
      context.fillStyle = this.scene.backdrop[square === 0 || square === 3 ? 0 : 1];
      context.fillRect((square & 1) * CHECKER_SIDE, (square >> 1) * CHECKER_SIDE, CHECKER_SIDE, CHECKER_SIDE);
    }
    return this.context.createPattern(context.canvas, "repeat")!;
  }

  private drawTile({ canvas, geometry: { step, x, y } }: Tile): void {
    if (!canvas) return;
    const box = this.box(x, y, canvas.width * step, canvas.height * step);
    this.context.imageSmoothingEnabled = box[2] < canvas.width || (step > 1 && box[2] < 2 * canvas.width);
    this.context.fillRect(...box);
    this.context.drawImage(canvas, ...box);
  }

  private drawGrid(): void {
    const { context } = this;
    const [from, to] = visiblePixels(this.scene);
    context.fillStyle = "#80808040";
    for (let x = from.x + 1; x < to.x; x++)
      context.fillRect(this.box(x, 0, 0, 0)[0], 0, 1, context.canvas.height);
    for (let y = from.y + 1; y < to.y; y++)
      context.fillRect(0, this.box(0, y, 0, 0)[1], context.canvas.width, 1);
  }

  /** Close up, each pixel shows its values, which makes the image a matrix. */
  private drawNumbers({ samples, geometry, canvas }: Tile): void {
    const { context, ratio, scene } = this;
    const colours = canvas?.getContext("2d")!.getImageData(0, 0, samples.width, samples.height).data;
    const [from, to] = visiblePixels(scene);
    const characters = Math.floor((scene.camera.scale - 8) / 6);
    Object.assign(context, {
      font: `${10 * ratio}px ${scene.font}`,
      textAlign: "center",
      textBaseline: "middle",
    });
    for (
      let y = Math.max(from.y, geometry.y);
      colours && y < Math.min(to.y, geometry.y + samples.height);
      y++
    ) {
      for (let x = Math.max(from.x, geometry.x); x < Math.min(to.x, geometry.x + samples.width); x++) {
        const at = (y - geometry.y) * samples.width + x - geometry.x;
        const [left, top, width, height] = this.box(x, y, 1, 1);
        const brightness = 0.3 * colours[at * 4]! + 0.59 * colours[at * 4 + 1]! + 0.11 * colours[at * 4 + 2]!;
        context.fillStyle = brightness > 128 ? "#000000" : "#ffffff";
        samples.planes.forEach((plane, line, { length }) => {
          context.fillText(
            abbreviate(plane[at]!, characters),
            left + width / 2,
            top + height / 2 + (line - (length - 1) / 2) * 11 * ratio,
            width - 4,
          );
        });
      }
    }
  }

  private drawRings({ rings, geometry: { step, x, y } }: Tile): void {
    for (const ring of rings) {
      const [left, top, width, height] = this.box(x + ring.x * step, y + ring.y * step, step, step);
      this.context.beginPath();
      this.context.arc(left + width / 2, top + height / 2, 5 * this.ratio, 0, 2 * Math.PI);
      this.strokeOutlined(ring.colour);
    }
  }

  private drawSelection({ x, y }: ImagePoint): void {
    const [left, top, width, height] = this.box(x, y, 1, 1);
    const grow = Math.max(0, 8 * this.ratio - width) / 2;
    this.context.beginPath();
    this.context.rect(left - grow, top - grow, width + 2 * grow, height + 2 * grow);
    this.strokeOutlined("#ffffff");
  }

  /** A dark edge keeps a line visible on any colour. */
  private strokeOutlined(colour: string): void {
    for (const [strokeStyle, width] of [
      ["#000000", 3.5],
      [colour, 1.5],
    ] as const) {
      Object.assign(this.context, { strokeStyle, lineWidth: width * this.ratio }).stroke();
    }
  }
}
