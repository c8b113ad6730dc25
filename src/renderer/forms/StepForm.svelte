<!-- How the selected step is compiled and launched. -->
<script lang="ts">
  import { MOST_COARSENING } from "../../experiment/fields.ts";
  import { DEFAULT_WORKGROUP, stepLabel } from "../../experiment/steps.ts";
  import type { LocatedStep } from "../../experiment/steps.ts";
  import { isShaderLanguage, languageOf } from "../../protocol/source.ts";
  import { bufferNames } from "../actions/buffer-edits.ts";
  import { changeKernel, matchStep } from "../actions/kernel-edits.ts";
  import { groupOf } from "../actions/step-edits.ts";
  import { analysis } from "../state/analysis.svelte.ts";
  import { notices } from "../state/notices.svelte.ts";
  import { bufferSizes } from "../state/viewer/buffer-sizes.svelte.ts";
  import { workbench } from "../state/workbench.svelte.ts";
  import Checkbox from "../widgets/Checkbox.svelte";
  import Disclosure from "../widgets/Disclosure.svelte";
  import Field from "../widgets/Field.svelte";
  import NumberField from "../widgets/NumberField.svelte";
  import Segmented from "../widgets/Segmented.svelte";
  import Select from "../widgets/Select.svelte";
  import TextField from "../widgets/TextField.svelte";
  import DefinesForm from "./DefinesForm.svelte";
  import FileField from "./FileField.svelte";
  import LinkedSizes from "./LinkedSizes.svelte";
  import SizesField from "./SizesField.svelte";

  const { located }: { located: LocatedStep } = $props();

  const FLOAT_MODES = [
    { value: "exact", label: "Exact" },
    { value: "device", label: "Device" },
    { value: "fast", label: "Fast" },
  ] as const;

  const STRATEGIES = [
    { value: "automatic", label: "Automatic" },
    { value: "compile", label: "Always compile" },
    { value: "interpret", label: "Interpret" },
  ] as const;

  const { step, path } = $derived(located);
  const isShader = $derived(isShaderLanguage(languageOf(step.kernel)));
  const isCuda = $derived(languageOf(step.kernel) === "cuda");
  const parent = $derived(groupOf(located));
  const entries = $derived(analysis.kernel?.entries ?? (step.entry ? [step.entry] : []));
  const fixedWorkgroup = $derived(analysis.kernel?.workgroup);
  const coarsen = $derived(step.coarsen ?? 1);
  const per = $derived("of" in step.threads ? step.threads.per : undefined);
  const summary = $derived(
    [
      `${step.floats ?? "device"} floats`,
      step.checks === false && "no checks",
      coarsen > 1 && `coarsen ${coarsen}`,
      step.strategy,
    ]
      .filter(Boolean)
      .join(", "),
  );

  const set = (key: string, value: unknown): void => workbench.edit([...path, key], value);
  const repeats = (count: number): number | undefined => (count === 1 ? undefined : count);
</script>

{#if entries.length > 1}
  <Field label="Entry">
    <Select
      label="Entry"
      options={entries.map((entry) => ({ value: entry, label: entry }))}
      value={step.entry ?? analysis.kernel?.entry}
      onchange={(entry) => matchStep(located, { entry }).catch(notices.error)}
    />
  </Field>
{/if}
<LinkedSizes
  label="Threads"
  hint={isCuda
    ? "The grid times the block, along each axis"
    : "Invocations, not groups: width × height × depth"}
  most={3}
  sizes={bufferSizes.threadsOf(step)}
  linked={"of" in step.threads ? step.threads.of : undefined}
  choices={bufferNames()}
  wording={(buffer) => `follows ${buffer}${per ? `, a thread for every ${per}` : ""}`}
  onchange={(sizes) => sizes && set("threads", sizes)}
  onlink={(of) => set("threads", { of, per })}
/>
<Field label="Workgroup" hint={isCuda ? "The block" : fixedWorkgroup && "The shader fixes its own"}>
  <SizesField
    label="Workgroup"
    most={3}
    sizes={step.workgroup}
    placeholder={(fixedWorkgroup ?? DEFAULT_WORKGROUP).join(" × ")}
    onchange={(sizes) => set("workgroup", sizes)}
  />
</Field>
{#if isCuda}
  <Field label="Shared" hint="The size of extern __shared__ memory, as in <<<grid, block, bytes>>>">
    <NumberField
      label="Dynamic shared memory"
      integer
      min={0}
      unit="bytes"
      value={step.shared ?? 0}
      onchange={(bytes) => set("shared", bytes)}
    />
  </Field>
{/if}
{#if parent}
  <Field label="Group runs" hint="How many times the whole group runs">
    <NumberField
      label="Repeats of the group"
      integer
      min={1}
      unit="times"
      value={parent.group.repeat ?? 1}
      onchange={(count) => workbench.edit([...parent.path, "repeat"], repeats(count))}
    />
  </Field>
{/if}
<Disclosure label="Options" summary={isShader ? "" : summary}>
  <Field label="Name">
    <TextField
      label="Step name"
      value={step.name ?? ""}
      placeholder={stepLabel(step)}
      onchange={(name) => set("name", name || undefined)}
    />
  </Field>
  {#if parent}
    <Field label="Group">
      <TextField
        label="Group name"
        value={parent.group.name ?? ""}
        placeholder="Group"
        onchange={(name) => workbench.edit([...parent.path, "name"], name || undefined)}
      />
    </Field>
  {/if}
  <Field label="Kernel">
    <FileField
      label="Kernel file"
      value={step.kernel}
      onchange={(kernel) => set("kernel", kernel)}
      onbrowse={() => changeKernel(located)}
    />
  </Field>
  <Field label="Repeat">
    <NumberField
      label="Repeats of the step"
      integer
      min={1}
      unit="times"
      value={step.repeat ?? 1}
      onchange={(count) => set("repeat", repeats(count))}
    />
  </Field>
  {#if !isShader || coarsen > 1}
    <Field
      label="Coarsen"
      hint="Each device thread does the work of this many invocations. The results are the same, and Tune finds the fastest"
    >
      <NumberField
        label="Coarsening"
        integer
        min={1}
        max={MOST_COARSENING}
        unit="a thread"
        value={coarsen}
        onchange={(count) => set("coarsen", count === 1 ? undefined : count)}
      />
    </Field>
  {/if}
  {#if !isShader}
    <Field
      label="Floats"
      hint="Exact follows the WebAssembly spec to the bit; fast allows what a GLSL compiler may do"
    >
      <Segmented
        label="Floats"
        options={FLOAT_MODES}
        value={step.floats ?? "device"}
        onchange={(mode) => set("floats", mode === "device" ? undefined : mode)}
      />
    </Field>
    <Field
      label="Strategy"
      hint="Automatic interprets a kernel only if its shader would take too long to build"
    >
      <Select
        label="Strategy"
        options={STRATEGIES}
        value={step.strategy ?? "automatic"}
        onchange={(strategy) => set("strategy", strategy === "automatic" ? undefined : strategy)}
      />
    </Field>
    <Field label="Checks">
      <Checkbox
        label="Report traps"
        checked={step.checks ?? true}
        onchange={(on) => set("checks", on ? undefined : false)}
      />
    </Field>
  {/if}
  <DefinesForm path={[...path, "defines"]} defines={step.defines} />
</Disclosure>
