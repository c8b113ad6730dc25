import { readFile, writeFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { createCanvas, GlobalFonts } from "@napi-rs/canvas";
import type { SKRSContext2D } from "@napi-rs/canvas";
import { layoutOf } from "../../src/experiment/data/element-type.ts";
import { NUMBER_FORMATS } from "../../src/experiment/data/number-types.ts";
import { parseExperiment } from "../../src/experiment/parse.ts";
import { EXPERIMENT_SUFFIX } from "../../src/experiment/schema.ts";
import { runExperiment } from "../../src/index.ts";
import type { ResultBuffer } from "../../src/index.ts";
import { examplePaths } from "../../src/main/engine/files/examples.ts";
import { formatCount } from "../../src/protocol/format.ts";

const [WIDTH, HEIGHT] = [320, 200];
const MARGIN = 20;
const MOST_BARS = 256;
const MOST_POINTS = 5000;
const BACKDROP = "#1a1617";
const EMBER = "#ff8d52";

function valuesOf({ type, bytes }: ResultBuffer): number[] {
  const { stride, fields } = layoutOf(type);
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  const { read } = NUMBER_FORMATS[fields[0]!.type];
  return Array.from({ length: bytes.length / stride }, (_, index) => Number(read(view, index * stride)));
}

/** From 0 for the least to 1 for the greatest. */
function levelsOf(
  values: readonly number[],
  low: number = values.reduce((a, b) => Math.min(a, b)),
): number[] {
  const high = values.reduce((a, b) => Math.max(a, b));
  return values.map((value) => (value - low) / (high - low || 1));
}

function drawPicture(context: SKRSContext2D, bytes: Uint8Array, rows: number, columns: number): void {
  const source = createCanvas(columns, rows);
  const image = source.getContext("2d").createImageData(columns, rows);
  image.data.set(bytes);
  source.getContext("2d").putImageData(image, 0, 0);
  const height = (WIDTH * rows) / columns;
  context.imageSmoothingQuality = "high";
  context.drawImage(source, 0, (HEIGHT - height) * 0.22, WIDTH, height);
}

/** Noise is drawn from close up, and anything sparse from far enough to see its form. */
function drawHeat(context: SKRSContext2D, values: readonly number[], columns: number): void {
  const isSparse = values.filter((value) => value === 0).length > values.length / 2;
  const cell = isSparse
    ? Math.ceil(WIDTH / columns)
    : Math.max(5, Math.min(10, WIDTH / Math.min(columns, 64)));
  const stride = Math.max(columns, WIDTH / cell);
  const [across, down] = [Math.ceil(WIDTH / cell), Math.ceil(HEIGHT / cell)];
  const corner = ((Math.floor(values.length / stride) - down) >> 1) * stride + ((stride - across) >> 1);
  const levels = levelsOf(values);
  for (let place = 0; place < across * down; place++) {
    const [x, y] = [place % across, Math.floor(place / across)];
    const level = (levels[corner + y * stride + x] ?? 0) ** (isSparse ? 0.4 : 1.4);
    context.fillStyle = `hsl(${8 + 30 * level}, ${20 + 80 * Math.sqrt(level)}%, ${9 + 62 * level}%)`;
    context.fillRect(x * cell, y * cell, cell, cell);
  }
}

function drawPlot(context: SKRSContext2D, values: readonly number[]): void {
  const hasBars = values.length <= MOST_BARS;
  const [width, height] = [WIDTH - 2 * MARGIN, HEIGHT - 2 * MARGIN];
  const every = Math.ceil(values.length / MOST_POINTS) | 1;
  context.globalAlpha = hasBars ? 1 : 0.7;
  levelsOf(values, hasBars ? 0 : undefined).forEach((level, index) => {
    const [x, y] = [MARGIN + (width * index) / values.length, MARGIN + height * (1 - level)];
    if (hasBars) context.fillRect(x, y, width / values.length + 0.5, height * level);
    else if (index % every === 0) context.fillRect(x, y, 1.5, 1.5);
  });
}

function draw(context: SKRSContext2D, buffer: ResultBuffer): void {
  const [rows = 1, columns] = buffer.shape;
  context.fillStyle = BACKDROP;
  context.fillRect(0, 0, WIDTH, HEIGHT);
  context.fillStyle = EMBER;
  if (columns && buffer.type === "rgba8") return drawPicture(context, buffer.bytes, rows, columns);
  const values = valuesOf(buffer);
  if (columns) return drawHeat(context, values, columns);
  if (values.length > 1) return drawPlot(context, values);
  context.font = "30px Figures";
  context.textAlign = "center";
  context.fillText(formatCount(values[0]!), WIDTH / 2, HEIGHT / 2 + 10);
}

/** Runs each example, and draws the buffer that it shows first into NAME.png beside it. */
export async function writeThumbnails(): Promise<void> {
  const font = "@fontsource-variable/jetbrains-mono/files/jetbrains-mono-latin-wght-normal.woff2";
  GlobalFonts.registerFromPath(createRequire(import.meta.url).resolve(font), "Figures");
  for (const path of await examplePaths()) {
    const { experiment } = parseExperiment(await readFile(path, "utf8"));
    const { buffers } = await runExperiment(path);
    const canvas = createCanvas(WIDTH, HEIGHT);
    draw(canvas.getContext("2d"), buffers[experiment?.show ?? Object.keys(buffers).at(-1)!]!);
    const thumbnail = path.replace(EXPERIMENT_SUFFIX, ".png");
    await writeFile(thumbnail, await canvas.encode("png"));
    console.log(thumbnail);
  }
}
