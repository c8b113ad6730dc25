import { heldContents, type BufferContents } from "./chunks.ts";
import { layoutOf, type ElementLayout, type Field } from "./element-type.ts";
import { NUMBER_FORMATS, viewOf, type Scalar } from "./number-types.ts";
import type { ContentsSpec } from "./schema.ts";
import { sizeForValues, sizeOf } from "./size.ts";
import { fitValue } from "./values.ts";

/** Packs values, whose number is not known beforehand, into elements. */
export class ValueWriter {
  readonly layout: ElementLayout;
  count = 0;
  private bytes = new Uint8Array(0);
  private view = viewOf(this.bytes);

  constructor(private readonly spec: ContentsSpec) {
    this.layout = layoutOf(spec.type);
  }

  /** The field that the next value goes to. */
  get field(): Field {
    return this.layout.fields[this.count % this.layout.fields.length]!;
  }

  push(value: Scalar): void {
    const { stride, fields } = this.layout;
    const index = Math.floor(this.count / fields.length);
    if (index * stride >= this.bytes.length) {
      const larger = new Uint8Array(sizeOf([Math.ceil(index * 1.5) + 16], this.layout).byteLength);
      larger.set(this.bytes);
      this.bytes = larger;
      this.view = viewOf(larger);
    }
    const { type, offset } = this.field;
    NUMBER_FORMATS[type].write(this.view, index * stride + offset, fitValue(value, type));
    this.count++;
  }

  finish(valueShape: readonly number[] = [this.count]): BufferContents {
    return heldContents(sizeForValues(valueShape, this.spec), this.bytes);
  }
}
