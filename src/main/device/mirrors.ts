// A buffer's bytes are what the viewer, files and other steps see. An image is tiled in a way that only the driver
// knows, so a shader gets a mirror of the buffer: it is filled before the shader runs, and copied back afterwards.
import { RecentCache } from "../../common/recent-cache.ts";
import { locate } from "../../experiment/data/errors.ts";
import { fromTexels, toTexels } from "../../experiment/data/texel-conversion.ts";
import { DeviceBuffer } from "../../native/buffer.ts";
import type { Context } from "../../native/context.ts";
import type { DeviceImage } from "../../native/image.ts";
import type { ViewDescriptor } from "../../native/operations.ts";
import { countTexels, type Texels } from "../../protocol/resources.ts";

/** A buffer that can have mirrors. Its `revision` rises whenever its bytes may have changed. */
interface Mirrored {
  readonly buffer: DeviceBuffer;
  revision: number;
}

/** A buffer is seldom seen in more ways than this, so the others are left from earlier versions of a shader. */
const KEPT_MIRRORS = 2;

/** A texel buffer whose bytes are already the format's is viewed where it is. */
export function needsMirror({ view, convertedFrom }: Texels): boolean {
  return view !== "buffer" || convertedFrom !== undefined;
}

/** Equal for two bindings of a buffer that share a mirror. */
export function mirrorKey({ format, view, extent, layers, convertedFrom: from }: Texels): string {
  return `${format.name} ${view} ${extent.join()} ${layers} ${from?.type} ${from?.channels} ${from?.stride}`;
}

/** A buffer's contents as an image, or as a texel buffer of another format. */
export class Mirror {
  private readonly resource: DeviceImage | DeviceBuffer;
  private readonly byteLength: number;
  /** The `state` in which it last matched the buffer. */
  private matched: string | undefined;

  constructor(
    private readonly context: Context,
    private readonly held: Mirrored,
    private readonly texels: Texels,
  ) {
    const { name } = held.buffer.allocation;
    this.byteLength = countTexels(texels) * texels.format.bytes;
    this.resource =
      texels.view === "buffer"
        ? context.createBuffer({
            name: `${name} (${texels.format.name} texels)`,
            byteLength: this.byteLength,
            internal: true,
          })
        : context.createImage({ ...texels, name });
  }

  get descriptor(): ViewDescriptor {
    const { resource, texels } = this;
    if (resource instanceof DeviceBuffer) return viewBuffer(resource, texels);
    return { owner: resource.handles.id, view: resource.handles.view };
  }

  get isCurrent(): boolean {
    return this.matched === this.state;
  }

  /** True if what a shader writes here is changed by a trip through the buffer. */
  get isConverted(): boolean {
    return this.texels.convertedFrom !== undefined;
  }

  /** Fills it from the buffer. */
  load(): void {
    const { transfers } = this.context;
    const { convertedFrom, format } = this.texels;
    this.matched = undefined;
    if (!convertedFrom) this.copy("load-image", this.held.buffer);
    else {
      const texels = this.converting(() => toTexels(this.readBuffer(), convertedFrom, format));
      this.withStage((stage) => {
        transfers.write(stage, 0, texels);
        this.copy("load-image", stage);
      });
    }
    this.matched = this.state;
  }

  /** Copies it into the buffer, which outdates the buffer's other mirrors. */
  store(): void {
    const { transfers } = this.context;
    const { convertedFrom, format } = this.texels;
    this.held.revision++;
    if (!convertedFrom) {
      this.copy("store-image", this.held.buffer);
      this.matched = this.state;
      return;
    }
    const texels = new Uint8Array(this.byteLength);
    this.withStage((stage) => {
      this.copy("store-image", stage);
      transfers.read(stage, 0, texels);
    });
    // The old bytes are read for the padding between texels, which must stay as it is.
    const bytes = this.readBuffer();
    this.converting(() => fromTexels(texels, format, bytes, convertedFrom));
    transfers.write(this.held.buffer, 0, bytes);
  }

  destroy(): void {
    if (this.resource instanceof DeviceBuffer) this.context.destroyBuffer(this.resource);
    else this.context.destroyImage(this.resource);
  }

  /** It changes when the buffer is written, and when defragmentation empties the image by moving it. */
  private get state(): string {
    const { resource } = this;
    return `${this.held.revision} ${resource instanceof DeviceBuffer ? "" : resource.handles.id}`;
  }

  private readBuffer(): Uint8Array {
    const bytes = new Uint8Array(countTexels(this.texels) * this.texels.convertedFrom!.stride);
    this.context.transfers.read(this.held.buffer, 0, bytes);
    return bytes;
  }

  private converting<Result>(work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      throw locate(error, `buffer "${this.held.buffer.allocation.name}"`);
    }
  }

  private copy(kind: "load-image" | "store-image", buffer: DeviceBuffer): void {
    if (!(this.resource instanceof DeviceBuffer))
      this.context.executor.run([{ kind, image: this.resource, buffer }]);
  }

  /** Lends a buffer for the converted texels. A texel buffer is its own. */
  private withStage(work: (stage: DeviceBuffer) => void): void {
    if (this.resource instanceof DeviceBuffer) return work(this.resource);
    const stage = this.context.createBuffer({
      name: "converted texels",
      byteLength: this.byteLength,
      internal: true,
    });
    try {
      work(stage);
    } finally {
      this.context.destroyBuffer(stage);
    }
  }
}

export function viewBuffer(buffer: DeviceBuffer, texels: Texels): ViewDescriptor {
  return { owner: buffer.id, view: buffer.viewAs(texels.format, countTexels(texels)) };
}

/** The mirrors of one buffer. They are kept from one run to the next. */
export class Mirrors {
  private readonly cache = new RecentCache<Mirror>((mirror) => mirror.destroy());

  constructor(private readonly context: Context) {}

  get(held: Mirrored, texels: Texels): Mirror {
    return this.cache.get(mirrorKey(texels), () => new Mirror(this.context, held, texels));
  }

  /** Call it between runs. */
  trim(): void {
    this.cache.trim(KEPT_MIRRORS);
  }

  /** Destroys them all, and says whether there were any. */
  release(): boolean {
    const { size } = this.cache;
    this.cache.trim(0);
    return size > 0;
  }
}
