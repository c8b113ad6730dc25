<script lang="ts">
  import type { Init } from "../../experiment/data/schema.ts";
  import type { BufferSpec } from "../../experiment/schema.ts";
  import type { JsonPath } from "../../experiment/steps.ts";
  import { formatPlural } from "../../protocol/format.ts";
  import { sizeOf } from "../actions/buffer-edits.ts";
  import { chooseData } from "../actions/choose-data.ts";
  import { chooseFileFor } from "../actions/data-edits.ts";
  import { notices } from "../state/notices.svelte.ts";
  import { bufferSizes } from "../state/viewer/buffer-sizes.svelte.ts";
  import { workbench } from "../state/workbench.svelte.ts";
  import Button from "../widgets/Button.svelte";
  import Field from "../widgets/Field.svelte";
  import NumberField from "../widgets/NumberField.svelte";
  import Select from "../widgets/Select.svelte";
  import DataFileFields from "./DataFileFields.svelte";
  import ScalarField from "./ScalarField.svelte";
  import ValuesField from "./ValuesField.svelte";

  const { name, spec }: { name: string; spec: BufferSpec } = $props();

  const KINDS = {
    zeros: "Zeros",
    fill: "One value",
    range: "Counting",
    random: "Random",
    values: "A list",
    file: "A file",
  };
  const options = Object.entries(KINDS).map(([value, label]) => ({ value, label }));

  const path = $derived(["buffers", name]);
  const { init, file, edits } = $derived(spec);
  const kind = $derived(file ? "file" : (Object.keys(KINDS).find((key) => key in (init ?? {})) ?? "zeros"));

  const set = (value: unknown, ...inside: JsonPath): void =>
    workbench.edit([...path, "init", ...inside], value);

  const setFile = (chosen: string): void => void chooseFileFor(name, chosen);

  function choose(next: string): void {
    if (next === "file") return void chooseData(setFile).catch(notices.error);
    const type = bufferSizes.typeOf(name) ?? "f32";
    const cleared = {
      ...spec,
      type,
      ...sizeOf(undefined),
      init: undefined,
      file: undefined,
      format: undefined,
      array: undefined,
      table: undefined,
      edits: undefined,
    };
    const isFloat = typeof type !== "string" || /^b?f/.test(type);
    const starts: Record<string, Init> = {
      fill: { fill: 1 },
      range: { range: [0, 1] },
      random: { random: [0, isFloat ? 1 : 100], seed: 1 },
      values: { values: [1, 2, 3, 4] },
    };
    // A list gives the buffer its length. The others keep the size that it has now.
    const kept =
      spec.like === undefined
        ? sizeOf(bufferSizes.shapeOf(name) ?? [1024])
        : { like: spec.like, type: spec.type };
    workbench.edit(path, { ...cleared, ...(next !== "values" && kept), init: starts[next] });
  }
</script>

<Field label="Starts as"><Select label="Initial data" {options} value={kind} onchange={choose} /></Field>
{#if file}
  <DataFileFields label="Data file" {path} {file} options={spec} onfile={setFile} />
{:else if init && "fill" in init}
  <Field label="Value" hint="One value, or one for each field">
    <ValuesField
      label="Fill value"
      values={init.fill}
      onchange={(values) => set(values.length > 1 ? values : values[0], "fill")}
    />
  </Field>
{:else if init && "range" in init}
  <Field label="First, step">
    <ScalarField label="First value" value={init.range[0]} onchange={(value) => set(value, "range", 0)} />
    <ScalarField
      label="Step between values"
      value={init.range[1]}
      onchange={(value) => set(value, "range", 1)}
    />
  </Field>
{:else if init && "random" in init}
  <Field label="From, to" hint="The upper end is left out">
    <ScalarField label="Lowest value" value={init.random[0]} onchange={(value) => set(value, "random", 0)} />
    <ScalarField label="Upper end" value={init.random[1]} onchange={(value) => set(value, "random", 1)} />
  </Field>
  <Field label="Seed">
    <NumberField
      label="Seed"
      integer
      placeholder="default"
      value={init.seed}
      onchange={(seed) => set(seed, "seed")}
      onclear={() => set(undefined, "seed")}
    />
  </Field>
{:else if init}
  <Field label="Values">
    <ValuesField label="Values" values={init.values} onchange={(values) => set(values, "values")} />
  </Field>
{/if}
{#if edits}
  <Field label="Edited" hint="Cells changed in the table">
    <span>{formatPlural(Object.keys(edits).length, "cell")}</span>
    <Button onclick={() => workbench.edit([...path, "edits"], undefined)}>Clear</Button>
  </Field>
{/if}
