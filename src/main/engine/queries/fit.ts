// Fits a step to a kernel that has changed. It starts from a new proposal, and carries over what still applies:
// values by their names, buffers that still suit, and always the user's own data.
import { unusedName } from "../../../common/unused-name.ts";
import { descriptorsOf } from "../../../experiment/bindings.ts";
import { layoutOf } from "../../../experiment/data/element-type.ts";
import type { BufferSpec, Experiment, KernelStep } from "../../../experiment/schema.ts";
import { followLikes, mentionsIn, sizeLinkOf, sizeUses } from "../../../experiment/sizes.ts";
import {
  bufferUses,
  type JsonPath,
  kernelSteps,
  type LocatedStep,
  resultNames,
} from "../../../experiment/steps.ts";
import {
  guessParameters,
  isAnotherKernel,
  matchParameters,
  type Parameter,
} from "../../../protocol/match-parameters.ts";
import type { Fitting, Suggestion } from "../../../protocol/run.ts";
import type { BufferNeed, KernelInterface } from "../kernel-interface.ts";
import type { Extent } from "../kernels/first-values.ts";
import { findMismatch } from "../kernels/mismatch.ts";
import { retype } from "../kernels/retype.ts";
import type { BufferPlan } from "../planned-buffer.ts";
import { suggestStep } from "./suggest.ts";

/** No buffer has a slash in its name, so this can stand for one of the experiment's among a proposal's. */
const OLD_LEAD = "/";

/** One of a proposal's buffers, and the experiment's buffer that was in its place. */
interface Slot {
  readonly name: string;
  readonly need?: BufferNeed;
  readonly old?: string;
}

export class StepFitter {
  private readonly step: KernelStep;
  private readonly before: readonly Parameter[];
  private readonly sources: (number | undefined)[];
  private readonly isOther: boolean;
  private readonly extent: Extent | undefined;
  private readonly draft: Suggestion;
  /** The names that the other steps and the sweep use. */
  private readonly shared: ReadonlySet<string>;

  /** `plan` is empty if the experiment's buffers could not be worked out. Their types then go unchecked. */
  constructor(
    private readonly experiment: Experiment,
    { step, index }: LocatedStep,
    private readonly info: KernelInterface,
    private readonly plan: BufferPlan,
    before: readonly Parameter[] | undefined,
  ) {
    const { parameters } = info;
    this.step = step;
    this.before = before ?? guessParameters(step.args ?? [], parameters);
    const shape = "of" in step.threads ? plan.get(step.threads.of)?.shape : step.threads.toReversed();
    this.extent = shape && { shape, lead: "of" in step.threads ? step.threads.of : undefined };
    const isOther = isAnotherKernel(this.before, parameters);
    this.isOther = isOther || ("of" in step.threads && shape !== undefined && shape.length < info.dimensions);
    this.sources = matchParameters(this.before, parameters).map((source, at) =>
      isOther && this.before[source ?? -1]?.name !== parameters[at]!.name ? undefined : source,
    );
    this.draft = suggestStep(step.kernel, info, []);
    const others = kernelSteps(experiment).filter((other) => other.index !== index);
    this.shared = new Set([
      ...others.flatMap((other) => namesIn(other.step)),
      ...(experiment.sweep ?? []).flatMap((axis) => ("buffers" in axis ? (axis.buffers ?? []) : [])),
    ]);
  }

  fit(): Fitting {
    const { experiment, step, info, sources, extent } = this;
    const slots = this.findSlots();
    const kept = this.chooseKept(slots);
    const keepsThreads = this.keepsThreads(kept);
    const given = keepsThreads && extent ? { ...extent, lead: extent.lead && OLD_LEAD } : undefined;
    const proposal = given ? suggestStep(step.kernel, info, [], given) : this.draft;

    const lead = keepsThreads && "of" in step.threads ? [step.threads.of] : [];
    // The user may have mapped a buffer over a parameter that a proposal gives a number.
    const mapped = sources.flatMap((source, at) =>
      bufferOf(proposal.step.args?.[at]) === undefined ? (bufferOf(step.args?.[source ?? -1]) ?? []) : [],
    );
    const survivors = this.findSurvivors([...kept.values(), ...lead, ...mapped]);
    const names = new Map([...kept, [OLD_LEAD, extent?.lead ?? ""]]);
    for (const name of Object.keys(proposal.buffers))
      if (!names.has(name)) names.set(name, unusedName(name, [...survivors, ...names.values()]));
    const wanted = renamed(proposal.step, [...bufferUses(proposal.step), ...sizeUses(proposal.step)], names);

    const buffers: Record<string, BufferSpec | undefined> = {};
    for (const name of Object.keys(experiment.buffers)) if (!survivors.has(name)) buffers[name] = undefined;
    for (const [name, spec] of Object.entries(proposal.buffers)) {
      const slot = slots.find((each) => each.name === name);
      const fresh = renamed(spec, mentionsIn(spec), names);
      const changed = kept.has(name)
        ? this.retyped(kept.get(name)!, slot?.need)
        : this.withOldFields(fresh, slot, survivors);
      if (changed) buffers[names.get(name)!] = changed;
    }

    const args = wanted.args?.map((argument, at) => {
      const old = step.args?.[sources[at] ?? -1];
      const link = sizeLinkOf(old);
      if (old === undefined || (link && !survivors.has(link.buffer))) return argument;
      return bufferOf(old) !== undefined && bufferOf(argument) !== undefined ? argument : old;
    });
    const bindings = Object.entries(wanted.bindings ?? {}).map(([slot, binding]) => {
      const old = step.bindings?.[slot];
      const [before, after] = [descriptorsOf(old), descriptorsOf(binding)];
      const isKept = old !== undefined && after.every(({ buffer }, at) => buffer === before[at]?.buffer);
      return [
        slot,
        isKept && before.every(({ buffer }) => !buffer || survivors.has(buffer)) ? old : binding,
      ] as const;
    });
    const written = slots.find(({ need }) => need?.writes)?.name;
    const fitted: KernelStep = {
      ...step,
      entry: step.entry === undefined ? wanted.entry : info.entry,
      ...(!keepsThreads && { threads: wanted.threads, workgroup: wanted.workgroup }),
      shared: wanted.shared && (step.shared ?? wanted.shared),
      args,
      result: wanted.result,
      bindings: bindings.length > 0 ? Object.fromEntries(bindings) : undefined,
    };
    const output = (written && names.get(written)) ?? resultNames(wanted)[0];
    dropUnused(buffers, fitted, survivors);
    return { step: fitted, buffers, parameters: info.parameters, sources, before: this.before, output };
  }

  private findSlots(): Slot[] {
    const { step, info, draft, sources } = this;
    const ofArguments = (draft.step.args ?? []).map((argument, at) => {
      const { use, target } = info.parameters[at]!;
      const need = use ?? (target && { ...target, element: "u32" as const });
      return { name: bufferOf(argument), need, old: bufferOf(step.args?.[sources[at] ?? -1]) };
    });
    const ofBindings = info.bindings.flatMap((need) => {
      const old = descriptorsOf(step.bindings?.[need.slot]);
      return descriptorsOf(draft.step.bindings?.[need.slot]).map(({ buffer }, at) => ({
        name: buffer,
        need,
        old: old[at]?.buffer,
      }));
    });
    const ofResults = resultNames(draft.step).map((name, at) => ({ name, old: resultNames(step)[at] }));
    return [...ofArguments, ...ofBindings, ...ofResults].filter(
      (slot): slot is typeof slot & Slot => slot.name !== undefined,
    );
  }

  /** The experiment's buffers that stay bound, by the proposal's name for their place. */
  private chooseKept(slots: readonly Slot[]): Map<string, string> {
    const kept = new Map<string, string>();
    for (const slot of slots)
      if (slot.old !== undefined && this.stays(slot, slot.old)) kept.set(slot.name, slot.old);
    // Data whose parameter has gone moves to the first input that can take it.
    for (const old of new Set(bufferUses(this.step).map(({ name }) => name))) {
      if (!this.holdsData(old) || [...kept.values()].includes(old)) continue;
      const place = slots.find((slot) => !this.holdsData(kept.get(slot.name)) && this.takesData(slot, old));
      if (place) kept.set(place.name, old);
    }
    // A buffer that has no size of its own goes when its source does.
    const ancestries = followLikes(this.experiment.buffers);
    for (const [name, old] of kept) {
      const source = ancestries.get(old)?.source ?? old;
      const isOwn = this.holdsData(old) || this.shared.has(old);
      const isBound = bufferUses(this.step).some((use) => use.name === source);
      if (!isOwn && isBound && ![...kept.values()].includes(source)) kept.delete(name);
    }
    return kept;
  }

  private stays(slot: Slot, old: string): boolean {
    const { name, need } = slot;
    const [buffer, fresh] = [this.plan.get(old), this.draft.buffers[name]!];
    if (!buffer || !need || this.shared.has(old)) return Object.hasOwn(this.experiment.buffers, old);
    // An argument is matched by its name. A binding has only its number, which another shader uses for anything.
    const isSame = old === name || (!this.isOther && !("slot" in need));
    if (this.holdsData(old))
      return isSame || this.takesData(slot, old) || (fresh.length === 1 && !this.disagrees(need, old));
    if (buffer.spec.expect || (isSame && !this.isOther))
      return !(fresh.length === 1 && this.disagrees(need, old));
    const hasData = buffer.spec.init !== undefined || buffer.spec.edits !== undefined;
    const isAlike =
      JSON.stringify(buffer.spec.type) === JSON.stringify(fresh.type) &&
      (fresh.length === 1) === (buffer.length === 1);
    return isAlike && !this.isOther && (hasData || !need.reads);
  }

  private holdsData(name: string | undefined): boolean {
    const spec = name === undefined ? undefined : this.experiment.buffers[name];
    return (
      spec !== undefined && (spec.file !== undefined || (spec.init !== undefined && "values" in spec.init))
    );
  }

  private disagrees({ contents }: BufferNeed, old: string): boolean {
    const buffer = this.plan.get(old);
    return !!contents && !!buffer && findMismatch(contents, buffer) !== undefined;
  }

  private takesData({ name, need }: Slot, old: string): boolean {
    if (!need?.reads || this.draft.buffers[name]!.length === 1) return false;
    if (!this.disagrees(need, old)) return true;
    const type = this.retyped(old, need)?.type;
    const fields = layoutOf(this.plan.get(old)!.spec.type).fields.length;
    return type !== undefined && (fields === 1 || fields === layoutOf(type).fields.length);
  }

  /** A kept buffer with the type that the kernel wants, if it has another and nothing else depends on that. */
  private retyped(old: string, need: BufferNeed | undefined): BufferSpec | undefined {
    const [own, buffer] = [this.experiment.buffers[old]!, this.plan.get(old)];
    if (!need?.contents || !buffer || !this.disagrees(need, old) || this.shared.has(old)) return undefined;
    const changes = retype(need.contents, buffer, own, this.extent ?? buffer);
    return changes && { ...own, ...changes };
  }

  /** A new block of parameters keeps the values of the fields that the old one had too. */
  private withOldFields(
    fresh: BufferSpec,
    slot: Slot | undefined,
    survivors: ReadonlySet<string>,
  ): BufferSpec {
    if (fresh.length !== 1 || slot?.old === undefined) return fresh;
    const cells = layoutOf(fresh.type!).fields.map(({ name }) => `0.${name}`);
    const carried = Object.entries(this.experiment.buffers[slot.old]?.edits ?? {}).filter(
      ([cell, value]) =>
        cells.includes(cell) && (typeof value !== "object" || survivors.has(sizeLinkOf(value)!.buffer)),
    );
    return carried.length > 0
      ? { ...fresh, edits: { ...fresh.edits, ...Object.fromEntries(carried) } }
      : fresh;
  }

  private keepsThreads(kept: ReadonlyMap<string, string>): boolean {
    const { extent, step } = this;
    if (!extent) return true;
    if (this.isOther) return false;
    const isBound = bufferUses(step).some(({ name }) => name === extent.lead);
    return !isBound || [...kept.values()].includes(extent.lead!);
  }

  /** All buffers but those that only this step used, that hold nothing of the user's, and that it has let go. */
  private findSurvivors(kept: readonly string[]): Set<string> {
    const { buffers } = this.experiment;
    const own = new Set(namesIn(this.step));
    const isOwned = (name: string): boolean =>
      own.has(name) && !this.shared.has(name) && !this.holdsData(name) && !buffers[name]!.expect;
    const survivors = new Set([...kept, ...Object.keys(buffers).filter((name) => !isOwned(name))]);
    for (const name of survivors)
      for (const other of mentionsIn(buffers[name] ?? {})) survivors.add(other.name);
    return survivors;
  }
}

/** A proposed buffer is not needed where the old step had a number or workgroup memory. */
function dropUnused(
  buffers: Record<string, BufferSpec | undefined>,
  step: KernelStep,
  survivors: ReadonlySet<string>,
): void {
  const used = new Set([...namesIn(step), ...survivors]);
  for (const name of used) for (const other of mentionsIn(buffers[name] ?? {})) used.add(other.name);
  for (const name of Object.keys(buffers)) if (!used.has(name)) buffers[name] = undefined;
}

function namesIn(step: KernelStep): string[] {
  return [...bufferUses(step), ...sizeUses(step)].map(({ name }) => name);
}

function bufferOf(argument: NonNullable<KernelStep["args"]>[number] | undefined): string | undefined {
  if (typeof argument === "object") return "each" in argument ? argument.each : undefined;
  return typeof argument === "string" ? argument : undefined;
}

/** A copy of `value` with the experiment's names at the places where it has the proposal's. */
function renamed<Value extends object>(
  value: Value,
  mentions: readonly { name: string; path: JsonPath }[],
  names: ReadonlyMap<string, string>,
): Value {
  type Holder = Record<string | number, unknown>;
  const copy = structuredClone(value);
  for (const { name, path } of mentions) {
    const holder = path.slice(0, -1).reduce((part, key) => part[key] as Holder, copy as Holder);
    holder[path.at(-1)!] = names.get(name);
  }
  return copy;
}
