import { describeBuffer } from "../../../experiment/data/contents.ts";
import type { ElementType } from "../../../experiment/data/element-type.ts";
import type { KernelStep } from "../../../experiment/schema.ts";
import { divideWidth, followLikes, sidesOf } from "../../../experiment/sizes.ts";
import { workbench } from "../workbench.svelte.ts";
import { viewer } from "./viewer.svelte.ts";

/** What the experiment's links stand for now. A file's size is known once its buffer has been loaded. */
class BufferSizes {
  readonly #ancestries = $derived(followLikes(workbench.experiment?.buffers ?? {}));

  typeOf(name: string): ElementType | undefined {
    return workbench.experiment?.buffers[name]?.type ?? this.#ancestries.get(name)?.type;
  }

  /** The buffer that sets this one's shape, which is itself unless it has `like`. */
  sourceOf(name: string): string | undefined {
    return this.#ancestries.get(name)?.source;
  }

  shapeOf(name: string): readonly number[] | undefined {
    const source = this.sourceOf(name);
    const spec = source === undefined ? undefined : workbench.experiment?.buffers[source];
    if (!spec?.type) return undefined;
    try {
      const size = describeBuffer({ ...spec, type: spec.type, edits: undefined });
      return (size ?? viewer.buffers.find((buffer) => buffer.name === source))?.shape;
    } catch {
      // The Problems panel reports what is wrong with the buffer.
      return undefined;
    }
  }

  threadsOf({ threads }: KernelStep): readonly number[] | undefined {
    if (Array.isArray(threads)) return threads;
    const shape = this.shapeOf(threads.of);
    return shape && divideWidth(sidesOf(shape), threads.per);
  }
}

export const bufferSizes = new BufferSizes();
