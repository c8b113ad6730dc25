import { makeChunks, type BufferContents } from "./chunks.ts";
import { collectBytes } from "./contents.ts";
import type { ElementLayout } from "./element-type.ts";
import { sizeOf } from "./size.ts";

/** `contents` cropped or repeated to `width` elements in a row, with its height and depth in proportion. */
export function resized(contents: BufferContents, layout: ElementLayout, width: number): BufferContents {
  const { shape } = contents;
  const { stride } = layout;
  const oldWidth = shape.at(-1)!;
  const grows = (side: number, axis: number): boolean =>
    axis === shape.length - 1 || (side > 1 && axis >= shape.length - 3);
  const size = sizeOf(
    shape.map((side, axis) => (grows(side, axis) ? Math.ceil((side * width) / oldWidth) : side)),
    layout,
  );

  function sourceOf(index: number): number {
    let [rest, source, step] = [index, 0, 1];
    for (let axis = shape.length - 1; axis >= 0; axis--) {
      source += ((rest % size.shape[axis]!) % shape[axis]!) * step;
      rest = Math.floor(rest / size.shape[axis]!);
      step *= shape[axis]!;
    }
    return source;
  }

  const chunks: BufferContents["chunks"] = () => {
    const whole = collectBytes(contents);
    return makeChunks(size, (bytes, first) => {
      for (let done = 0, count = bytes.length / stride; done < count;) {
        const x = (first + done) % width;
        const run = Math.min(count - done, width - x, oldWidth - (x % oldWidth));
        const source = sourceOf(first + done);
        bytes.set(whole.subarray(source * stride, (source + run) * stride), done * stride);
        done += run;
      }
    });
  };
  return { ...contents, ...size, chunks };
}
