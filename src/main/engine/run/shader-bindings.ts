// Gives each of a shader's descriptors what the step's `bindings` name.
import {
  DESCRIPTOR_NOUNS,
  leastDescriptors,
  type ReflectedBinding,
} from "../../../compiler/spirv/reader/descriptors.ts";
import { DEFAULT_SAMPLER, descriptorsOf } from "../../../experiment/bindings.ts";
import type { GivenDescriptor, SamplerSettings } from "../../../experiment/bindings.ts";
import { holdsIntegers } from "../../../experiment/data/texel-formats.ts";
import type { KernelStep } from "../../../experiment/schema.ts";
import { ScoriaError, type Diagnostic } from "../../../protocol/diagnostic.ts";
import { formatPlural } from "../../../protocol/format.ts";
import type { BufferBinding, Sampler, ShaderBinding, TexelBinding } from "../../../protocol/resources.ts";
import { mirrorKey, needsMirror } from "../../device/mirrors.ts";
import { slotOf } from "../kernel-interface.ts";
import type { BufferPlan, PlannedBuffer } from "../planned-buffer.ts";
import { bufferAsTexels } from "./buffer-as-texels.ts";

/** A descriptor, under the experiment's name for its buffer. */
export type StepBinding = ShaderBinding & { readonly reads?: boolean };

export type Tell = (diagnostic: Pick<Diagnostic, "severity" | "message" | "help">) => void;

function subjectOf(reflected: ReflectedBinding): string {
  return `binding ${slotOf(reflected)}${reflected.name && ` (${reflected.name})`}`;
}

function hasSettings({ filter, address }: SamplerSettings): boolean {
  return filter !== undefined || address !== undefined;
}

function withDefaults({ filter, address }: SamplerSettings = {}): Required<SamplerSettings> {
  return { filter: filter ?? DEFAULT_SAMPLER.filter, address: address ?? DEFAULT_SAMPLER.address };
}

export class ShaderBinder {
  constructor(
    private readonly step: KernelStep,
    private readonly buffers: BufferPlan,
    private readonly used: readonly ReflectedBinding[],
    private readonly tell: Tell,
  ) {}

  /** One for each of the binding's descriptors. */
  bind(reflected: ReflectedBinding): StepBinding[] {
    const { set, binding, type, descriptors, image } = reflected;
    return this.givenTo(reflected).map((given, element): StepBinding => {
      const place = { set, binding, ...(descriptors && { element, isIndexed: descriptors.isIndexed }) };
      if (type === "sampler") return { ...place, type, sampler: this.samplerFor(reflected, given) };
      const buffer = this.buffers.get(given.buffer ?? "");
      if (!buffer) throw this.missing(reflected);
      if (hasSettings(given) && !this.takesSettings(reflected, given)) {
        const reason =
          type === "texture" ? "no sampler takes them from it" : `it is ${DESCRIPTOR_NOUNS[type]}`;
        this.tell({
          severity: "warning",
          message: `"filter" and "address" do nothing for ${subjectOf(reflected)}: ${reason}`,
        });
      }
      const access = descriptors ? (descriptors.named[element] ?? descriptors.others) : reflected;
      // Asking for a texture's size, or anything else that is not understood, cannot write it.
      const writes = access.writes && type.startsWith("storage");
      const common = { ...place, buffer: buffer.name, reads: access.reads || !writes, writes };
      if (type === "storage" || type === "uniform")
        return { ...common, type, length: this.lengthOf(reflected, buffer) };
      const { texels, note } = bufferAsTexels(buffer, image!, subjectOf(reflected));
      if (note) this.tell({ severity: "note", message: note });
      const forIntegers = holdsIntegers(texels.format);
      const sampler = type === "combined" ? { ...withDefaults(given), forIntegers } : undefined;
      const isFiltered = [sampler, ...this.samplersOf(reflected)].some((each) => each?.filter === "linear");
      if (isFiltered && forIntegers) {
        const message = `${subjectOf(reflected)} holds integers, which cannot be interpolated`;
        throw new ScoriaError({ message, help: 'use "filter": "nearest"' });
      }
      return { ...common, type, texels, sampler, isFiltered };
    });
  }

  private givenTo(reflected: ReflectedBinding): GivenDescriptor[] {
    const given = descriptorsOf(this.step.bindings?.[slotOf(reflected)]);
    const least = leastDescriptors(reflected);
    // One sampler's settings serve a whole array of them.
    if (reflected.type === "sampler" && given.length <= 1)
      return Array.from({ length: least }, () => given[0] ?? { namePath: [] });
    if (given.length === 0) throw this.missing(reflected);
    const isOpen = reflected.descriptors && reflected.descriptors.count === undefined;
    if (isOpen ? given.length >= least : given.length === least) return given;
    const wanted = reflected.descriptors
      ? `an array of ${isOpen ? "at least " : ""}${formatPlural(least, "descriptor")}`
      : "one descriptor";
    throw new ScoriaError({
      message: `${subjectOf(reflected)} is ${wanted}, but "bindings" gives ${given.length}`,
      help: reflected.descriptors
        ? "list a buffer for each; one buffer may be listed several times"
        : "give it one buffer's name",
    });
  }

  private missing(reflected: ReflectedBinding): ScoriaError {
    const value = reflected.descriptors ? '["NAME", …]' : '"NAME"';
    return new ScoriaError({
      message: `${subjectOf(reflected)} has no buffer`,
      help: `add "${slotOf(reflected)}": ${value} to "bindings"`,
    });
  }

  private takesSettings(reflected: ReflectedBinding, given: GivenDescriptor): boolean {
    const { filter, address } = withDefaults(given);
    return (
      reflected.type === "combined" ||
      this.samplersOf(reflected).some((each) => each.filter === filter && each.address === address)
    );
  }

  /** The separate samplers that a texture is combined with. */
  private samplersOf({ samplers = [] }: ReflectedBinding): Sampler[] {
    return this.used
      .filter((each) => each.type === "sampler" && samplers.map(slotOf).includes(slotOf(each)))
      .flatMap((each) => this.givenTo(each).map((given) => this.samplerFor(each, given)));
  }

  /** A separate sampler with no settings of its own takes those that its textures were given. */
  private samplerFor(sampler: ReflectedBinding, given: GivenDescriptor): Sampler {
    const textures = this.used.filter(({ samplers }) => samplers?.map(slotOf).includes(slotOf(sampler)));
    const forIntegers = textures.length > 0 && textures.every(({ image }) => image?.numbers !== "float");
    const offered = textures.flatMap((texture) => descriptorsOf(this.step.bindings?.[slotOf(texture)]));
    const [first, ...others] = (hasSettings(given) ? [given] : offered.filter(hasSettings)).map(withDefaults);
    if (others.some(({ filter, address }) => filter !== first!.filter || address !== first!.address)) {
      throw new ScoriaError({
        message: `the textures that share the sampler at ${subjectOf(sampler)} ask for different settings`,
        help: `give the sampler its own, as in "${slotOf(sampler)}": { "filter": "linear" }`,
      });
    }
    return { ...withDefaults(first), forIntegers };
  }

  private lengthOf(reflected: ReflectedBinding, { name, byteLength }: PlannedBuffer): number {
    const { minimumBytes, measuredArray } = reflected;
    const subject = subjectOf(reflected);
    if (byteLength < minimumBytes)
      throw new ScoriaError({
        message: `${subject} needs ${minimumBytes} bytes, but buffer "${name}" has ${byteLength}`,
      });
    const paddedLength = 4 * Math.ceil(byteLength / 4);
    if (!measuredArray) return Math.max(4, paddedLength);

    // `.length()` is computed from the bound range, so the range must exclude the padding up to a whole word. The
    // padding stays only if it completes a last element, or bytes that are read as words would lose their tail.
    const { offset, stride } = measuredArray;
    const wholeElements = offset + Math.ceil((byteLength - offset) / stride) * stride;
    if (wholeElements <= byteLength || wholeElements > paddedLength) return Math.max(1, byteLength);
    this.tell({
      severity: "warning",
      message: `buffer "${name}" ends inside an element of ${subject}, which is filled up with zeros and counts in .length()`,
      help: `give the buffer ${wholeElements} bytes, or the array a narrower type`,
    });
    return wholeElements;
  }
}

/** An image has memory of its own, so what is written there and to the buffer in one dispatch could not be merged. */
export function checkWrites(
  uses: readonly (Pick<BufferBinding, "buffer" | "writes"> & Partial<Pick<TexelBinding, "texels">>)[],
): void {
  const memories = new Map<string, string>();
  for (const { buffer, texels } of uses.filter(({ writes }) => writes)) {
    const memory = texels && needsMirror(texels) ? mirrorKey(texels) : "";
    if ((memories.get(buffer) ?? memory) !== memory) {
      const message = `the shader writes buffer "${buffer}" both as an image and in another form`;
      throw new ScoriaError({ message, help: "give each of the two a buffer of its own" });
    }
    memories.set(buffer, memory);
  }
}
