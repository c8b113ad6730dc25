// Buffers that are side by side show the same place: the one in use leads, and the others are moved to it.
import { Picture } from "./picture.ts";
import type { ShownBuffer } from "./shown-buffer.ts";

export function followLeader(follower: ShownBuffer, leader: ShownBuffer): void {
  const [from, to] = [new Picture(leader), new Picture(follower)];
  const { camera, slice, tableTop, plotSpan } = leader.settings;
  const { settings } = follower;
  // Pictures of different sizes show the same part of the whole.
  const [across, down] = [to.width / from.width, to.height / from.height];
  settings.camera = camera && {
    x: camera.x * across,
    y: camera.y * down,
    scale: camera.scale / Math.max(across, down),
  };

  const isAlike = to.width === from.width && to.height === from.height && to.slices === from.slices;
  if (isAlike) settings.slice = slice;
  const { cell } = leader;
  if (follower.length === leader.length) {
    [settings.tableTop, settings.plotSpan] = [tableTop, plotSpan];
    const field = Math.min(cell?.field ?? 0, follower.layout.fields.length - 1);
    follower.select(cell && { index: cell.index, field });
  } else if (isAlike) {
    const pixel = cell && from.pixelOf(cell);
    follower.select(pixel && to.cellAt(pixel, pixel.slice));
  }
}
