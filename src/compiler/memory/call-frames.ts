import type { Builder } from "../ir/builder.ts";
import type { StackSlot } from "../ir/subjects.ts";
import type { Value, ValueOf } from "../ir/value.ts";
import type { Scratch } from "./scratch.ts";

interface Frame {
  /** The position of each slot that is live after the call. */
  readonly slots: Map<StackSlot, number>;
  pushed?: Value;
  popped?: Value;
}

/** Turns the saves and restores around recursive calls into frames in scratch memory. */
export class CallFrames {
  private readonly frames: Map<StackSlot["frame"], Frame> = new Map();

  constructor(
    private readonly builder: Builder,
    private readonly scratch: Scratch,
    liveRestores: readonly ValueOf<"restore">[],
  ) {
    for (const { subject: slot } of liveRestores) {
      const frame = this.frames.get(slot.frame) ?? { slots: new Map<StackSlot, number>() };
      this.frames.set(slot.frame, frame);
      frame.slots.set(slot, frame.slots.size);
    }
  }

  /** In words. */
  static largestFrame(liveRestores: readonly ValueOf<"restore">[]): number {
    const sizes = new Map<StackSlot["frame"], number>();
    for (const { subject } of liveRestores) sizes.set(subject.frame, (sizes.get(subject.frame) ?? 0) + 1);
    return [...sizes.values()].reduce((most, size) => Math.max(most, size), 0);
  }

  save(slot: StackSlot, word: Value): void {
    const frame = this.frames.get(slot.frame)!;
    frame.pushed ??= this.scratch.push(frame.slots.size, slot.frame.origin);
    this.scratch.write(this.builder.op("add", frame.pushed, frame.slots.get(slot)), word);
  }

  restore(slot: StackSlot): Value {
    const frame = this.frames.get(slot.frame)!;
    frame.popped ??= this.scratch.pop(frame.slots.size);
    return this.scratch.read(this.builder.op("add", frame.popped, frame.slots.get(slot)));
  }
}
