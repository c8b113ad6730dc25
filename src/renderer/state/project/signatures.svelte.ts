// An experiment lists arguments by position alone. To carry them over when a kernel's parameters change,
// the window remembers which parameters each step's arguments were written for.
import { SvelteMap } from "svelte/reactivity";
import * as z from "zod";
import { parseExperiment } from "../../../experiment/parse.ts";
import type { KernelStep } from "../../../experiment/schema.ts";
import { kernelSteps } from "../../../experiment/steps.ts";
import type { LocatedStep } from "../../../experiment/steps.ts";
import type { Diagnostic } from "../../../protocol/diagnostic.ts";
import { isAnotherKernel, matchParameters, type Parameter } from "../../../protocol/match-parameters.ts";
import type { ExperimentDocument } from "../../../protocol/run.ts";
import { engine } from "../../connection/engine.ts";
import type { Project } from "./project.svelte.ts";

type Signature = readonly Parameter[];

const parameterSchema = z.object({
  name: z.string().optional(),
  type: z.string().optional(),
  pointer: z.boolean(),
});
const storedSchema = z.array(z.tuple([z.string(), z.array(parameterSchema)])).catch([]);

const functionKey = ({ kernel, entry, defines }: KernelStep): string =>
  JSON.stringify([kernel, entry, defines]);
const stepKey = ({ index, step }: LocatedStep): string => JSON.stringify([index, step.kernel, step.entry]);
const argumentsKey = (located: LocatedStep): string =>
  stepKey(located) + JSON.stringify(located.step.args ?? []);
const isSameOrder = (before: Signature, after: Signature): boolean =>
  before.length === after.length &&
  !isAnotherKernel(before, after) &&
  matchParameters(before, after).every((source, at) => (source ?? at) === at) &&
  after.every(({ name }, at) => name === before[at]!.name || before[at]!.pointer === after[at]!.pointer);

export class Signatures {
  /** By `argumentsKey`, so that undoing an edit of the arguments brings their signature back too. */
  readonly #ofArguments = new SvelteMap<string, Signature>();
  /** By `stepKey`: the signature of the step's last arguments, which an edit of their values keeps. */
  readonly #ofStep = new SvelteMap<string, Signature>();
  /** By `functionKey`: what the kernel took when it last compiled. */
  readonly #latest = new SvelteMap<string, Signature>();
  readonly #storeKey: string;
  #stored: Promise<Map<string, Signature>> | undefined;
  #lastStored = "";

  constructor(private readonly project: Project) {
    this.#storeKey = `signatures-1:${project.file.path}`;
  }

  /** The parameters that a step's arguments were written for, if that is known. */
  writtenFor(located: LocatedStep): Signature | undefined {
    const signature = this.#ofArguments.get(argumentsKey(located)) ?? this.#ofStep.get(stepKey(located));
    return signature?.length === (located.step.args?.length ?? 0) ? signature : undefined;
  }

  /** The step has as many arguments as its kernel takes, so it runs, but they were written for other parameters. */
  isShifted(located: LocatedStep): boolean {
    const [before, after] = [this.writtenFor(located), this.#latest.get(functionKey(located.step))];
    return before !== undefined && before.length === after?.length && !isSameOrder(before, after);
  }

  get warnings(): Diagnostic[] {
    const { steps, parsed } = this.project;
    const list = (signature: Signature = []): string =>
      signature.map(({ name, type }) => name ?? type).join(", ");
    return steps
      .filter((located) => this.isShifted(located))
      .map((located) => ({
        ...parsed.placeOf([...located.path, "args"]),
        severity: "warning",
        step: located.index,
        message: `the arguments were written for (${list(this.writtenFor(located))}), but the kernel now takes (${list(this.#latest.get(functionKey(located.step)))})`,
        help: "press Match it, under Bindings, to move the values to their names",
      }));
  }

  /** Records that a step's arguments are meant for these parameters. */
  accept(located: LocatedStep, parameters: Signature): void {
    const signature = parameters.map(({ name, type, pointer }) => ({ name, type, pointer }));
    this.#ofArguments.set(argumentsKey(located), signature);
    this.#ofStep.set(stepKey(located), signature);
    queueMicrotask(() => this.#store());
  }

  /** Takes note of what step `index` takes now, for it and for the other steps that call the same function. */
  async learn(
    document: ExperimentDocument,
    steps: readonly LocatedStep[],
    index: number,
    now: Signature,
  ): Promise<void> {
    const key = functionKey(steps[index]!.step);
    this.#stored ??= engine
      .readStored(this.#storeKey)
      .catch(() => [])
      .then((value) => new Map(storedSchema.parse(value)));
    const stored = await this.#stored;
    for (const located of steps.filter(({ step }) => functionKey(step) === key)) {
      const count = located.step.args?.length ?? 0;
      let before = this.writtenFor(located);
      if (!before && !this.#latest.has(key))
        before = stored.get(argumentsKey(located)) ?? (await this.#asOpened(document, located));
      before ??= this.#latest.get(key);
      if (before?.length !== count || isSameOrder(before, now)) before = now;
      if (before.length === count) this.accept(located, before);
    }
    this.#latest.set(key, now);
  }

  /** A kernel can be edited before it is first compiled. Its text on disk then tells what the arguments are for. */
  async #asOpened(
    document: ExperimentDocument,
    { step, index }: LocatedStep,
  ): Promise<Signature | undefined> {
    const { sources, file } = this.project;
    const source = sources.get(step.kernel);
    if (!source || source.text === source.openedText) return undefined;
    // Arguments that were edited too may already follow the edited kernel.
    const opened = kernelSteps(parseExperiment(file.openedText).experiment ?? { steps: [] })[index];
    if (file.exists && !haveSameForm(opened?.step.args, step.args)) return undefined;
    const unsaved = { ...document.unsaved, [source.path]: source.openedText };
    return (await engine.describe({ ...document, unsaved }, index).catch(() => undefined))?.parameters;
  }

  /** Stored so that a kernel which is changed while the experiment is closed can be matched too. */
  #store(): void {
    const entries = this.project.steps.flatMap((located) => {
      const signature = this.writtenFor(located);
      return signature?.length ? [[argumentsKey(located), signature] as const] : [];
    });
    const text = JSON.stringify(entries);
    if (text === this.#lastStored || entries.length === 0) return;
    this.#lastStored = text;
    engine.writeStored(this.#storeKey, JSON.parse(text)).catch(() => undefined);
  }
}

/** Whether two argument lists differ only in their numbers. */
function haveSameForm(a: KernelStep["args"], b: KernelStep["args"]): boolean {
  const form = (args: KernelStep["args"]): string =>
    JSON.stringify(args ?? [], (_, value: unknown) => (typeof value === "number" ? 0 : value));
  return form(a) === form(b);
}
