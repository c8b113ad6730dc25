<!-- What one parameter of the kernel receives. -->
<script lang="ts">
  import Ellipsis from "@lucide/svelte/icons/ellipsis";
  import type { StepArgument } from "../../experiment/schema.ts";
  import { sizeLinkOf } from "../../experiment/sizes.ts";
  import type { JsonPath } from "../../experiment/steps.ts";
  import type { ParameterInfo } from "../../protocol/run.ts";
  import { bufferNames } from "../actions/buffer-edits.ts";
  import { workbench } from "../state/workbench.svelte.ts";
  import Checkbox from "../widgets/Checkbox.svelte";
  import Field from "../widgets/Field.svelte";
  import Menu from "../widgets/Menu.svelte";
  import NumberField from "../widgets/NumberField.svelte";
  import Select from "../widgets/Select.svelte";
  import { currentNumber, linkItems } from "./argument-links.ts";
  import BlockFields from "./BlockFields.svelte";
  import BufferSelect from "./BufferSelect.svelte";
  import ScalarArgument from "./ScalarArgument.svelte";
  import { sliderRange } from "./scalars.ts";
  import SizeArgument from "./SizeArgument.svelte";

  interface Props {
    path: JsonPath;
    argument: StepArgument;
    parameter: ParameterInfo | undefined;
    /** As the source has it, for when the kernel has not been compiled. */
    sourceName: string | undefined;
  }

  const { path, argument, parameter, sourceName }: Props = $props();

  const name = $derived(parameter?.name ?? sourceName ?? `arg ${Number(path.at(-1)) + 1}`);
  const scalar = $derived(
    typeof argument === "number"
      ? { value: argument }
      : typeof argument === "object" && "value" in argument
        ? argument
        : undefined,
  );
  let tuning = $state(false);

  const set = (value: unknown, ...inside: JsonPath): void => workbench.edit([...path, ...inside], value);

  const menu = $derived.by(() => {
    const bound = typeof argument === "object" && "each" in argument ? argument.each : argument;
    const buffer = typeof bound === "string" ? bound : bufferNames()[0];
    const kinds = [
      { label: "A number", disabled: scalar !== undefined, run: () => set(currentNumber(argument)) },
      { label: "A pointer to a buffer", disabled: !buffer, run: () => set(buffer) },
      { label: "Each element of a buffer", disabled: !buffer, run: () => set({ each: buffer }) },
      { label: "Workgroup memory", run: () => set({ shared: 1024 }) },
      { label: "A counter of this step's runs", run: () => set({ counter: [0, 1] }) },
    ];
    const tune = {
      label: `${tuning ? "Hide" : "Show"} the slider's settings`,
      run: () => (tuning = !tuning),
    };
    return [kinds, ...(parameter?.pointer ? [] : linkItems(argument, set)), scalar ? [tune] : []];
  });
</script>

<Field
  label={name}
  hint={parameter && `${name}: ${parameter.declaration ?? (parameter.pointer ? "pointer" : parameter.type)}`}
  mono
>
  {#if typeof argument === "string"}
    <BufferSelect label="Buffer for {name}" {path} value={argument} prefix="→" />
  {:else if typeof argument === "number" && parameter?.choices?.some(({ value }) => value === argument)}
    <Select
      label="Value of {name}"
      options={parameter.choices.map(({ name: label, value }) => ({ label, value }))}
      value={argument}
      onchange={(value) => set(value)}
    />
  {:else if typeof argument === "number" || "value" in argument}
    <ScalarArgument {name} {path} {argument} integer={parameter?.type.startsWith("i") ?? false} />
  {:else if "each" in argument}
    <BufferSelect label="Buffer for {name}" path={[...path, "each"]} value={argument.each} prefix="each of" />
  {:else if "shared" in argument}
    <NumberField
      label="Workgroup memory for {name}"
      unit="bytes shared"
      integer
      min={1}
      value={argument.shared}
      onchange={(bytes) => set(bytes, "shared")}
    />
  {:else if !("counter" in argument)}
    <SizeArgument {name} {path} {...sizeLinkOf(argument)!} />
  {:else}
    <NumberField
      label="First count of {name}"
      unit="first"
      value={argument.counter[0]}
      onchange={(first) => set(first, "counter", 0)}
    />
    <NumberField
      label="What each run adds to {name}"
      unit="a run"
      value={argument.counter[1]}
      onchange={(step) => set(step, "counter", 1)}
    />
  {/if}
  <Menu label="What {name} receives" icon={Ellipsis} groups={menu} />
</Field>

{#if typeof argument === "string" && parameter?.fields}
  <BlockFields buffer={argument} fields={parameter.fields} />
{/if}
{#if tuning && scalar}
  {@const [low, high] = scalar.range ?? sliderRange(Number(scalar.value) || 0)}
  <Field label="Range">
    <NumberField
      label="Lowest {name}"
      value={low}
      max={high}
      onchange={(end) => set({ ...scalar, range: [end, high] })}
    />
    <NumberField
      label="Highest {name}"
      value={high}
      min={low}
      onchange={(end) => set({ ...scalar, range: [low, end] })}
    />
  </Field>
  <Field label="Increment">
    <NumberField
      label="Increment of {name}"
      placeholder="auto"
      min={0}
      value={scalar.step}
      onchange={(step) => set({ ...scalar, step: step || undefined })}
      onclear={() => set(undefined, "step")}
    />
    <Checkbox
      label="Constant"
      title="Compile the value into the shader. Each change then recompiles."
      checked={scalar.constant ?? false}
      onchange={(on) => set({ ...scalar, constant: on || undefined })}
    />
  </Field>
{/if}
