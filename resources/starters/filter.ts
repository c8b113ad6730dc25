// Blurs a picture: each pixel becomes the mean of the square around it.
// Drop a picture of your own on the window, and the sizes follow it.
import { globalId, id, Pointer } from "scoria";

// A pixel is one u32, with red in its lowest byte.
export function filter(
  input: Pointer<u32>,
  output: Pointer<u32>,
  width: i32,
  height: i32,
  radius: i32,
): void {
  let r: u32 = 0;
  let g: u32 = 0;
  let b: u32 = 0;
  for (let dy = -radius; dy <= radius; dy++) {
    for (let dx = -radius; dx <= radius; dx++) {
      const row = min(max(<i32>globalId.y() + dy, 0), height - 1);
      const column = min(max(<i32>globalId.x() + dx, 0), width - 1);
      const pixel = input[row * width + column];
      r += pixel & 255;
      g += (pixel >> 8) & 255;
      b += (pixel >> 16) & 255;
    }
  }
  const n: u32 = (2 * radius + 1) * (2 * radius + 1);
  output[id()] = (r / n) | ((g / n) << 8) | ((b / n) << 16) | 0xff000000;
}
