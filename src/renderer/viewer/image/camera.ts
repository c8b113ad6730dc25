import { clamp } from "../../state/viewer/figures.ts";
import type { Camera, ImagePoint } from "../../state/viewer/settings.svelte.ts";

export interface Size {
  readonly width: number;
  readonly height: number;
}

const LARGEST_SCALE = 128;
const MARGIN = 8;

export function fitCamera(image: Size, view: Size): Camera {
  const room = (side: number): number => Math.max(1, side - 2 * MARGIN);
  const scale = Math.min(room(view.width) / image.width, room(view.height) / image.height, LARGEST_SCALE);
  return { x: image.width / 2, y: image.height / 2, scale };
}

export function toImage({ x, y, scale }: Camera, view: Size, point: ImagePoint): ImagePoint {
  return { x: x + (point.x - view.width / 2) / scale, y: y + (point.y - view.height / 2) / scale };
}

export function toView({ x, y, scale }: Camera, view: Size, point: ImagePoint): ImagePoint {
  return { x: (point.x - x) * scale + view.width / 2, y: (point.y - y) * scale + view.height / 2 };
}

/** Zooms so that the image's point `about` stays where it is. */
export function zoomCamera(
  camera: Camera,
  factor: number,
  about: ImagePoint,
  image: Size,
  view: Size,
): Camera {
  const scale = clamp(camera.scale * factor, Math.min(1, fitCamera(image, view).scale / 2), LARGEST_SCALE);
  const shrink = camera.scale / scale;
  const centre = { x: about.x + (camera.x - about.x) * shrink, y: about.y + (camera.y - about.y) * shrink };
  return centreCamera({ ...camera, scale }, centre, image);
}

/** The image always stays under the middle of the view. */
export function centreCamera(camera: Camera, { x, y }: ImagePoint, image: Size): Camera {
  return { ...camera, x: clamp(x, 0, image.width), y: clamp(y, 0, image.height) };
}

/** Moves no further than is needed to show a pixel. */
export function followPixel(camera: Camera, pixel: ImagePoint, view: Size): Camera {
  const near = (centre: number, place: number, side: number): number => {
    const reach = Math.max(0, side / 2 / camera.scale - 0.5);
    return clamp(centre, place + 0.5 - reach, place + 0.5 + reach);
  };
  const [x, y] = [near(camera.x, pixel.x, view.width), near(camera.y, pixel.y, view.height)];
  return x === camera.x && y === camera.y ? camera : { ...camera, x, y };
}
