<!-- How far a value may be from the expected one. It passes within any of the bounds. -->
<script lang="ts">
  import type { JsonPath } from "../../experiment/steps.ts";
  import type { Tolerance } from "../../protocol/reference.ts";
  import { workbench } from "../state/workbench.svelte.ts";
  import Field from "../widgets/Field.svelte";
  import NumberField from "../widgets/NumberField.svelte";
  import { pruned } from "./scalars.ts";

  const {
    label,
    path,
    tolerance = {},
  }: { label: string; path: JsonPath; tolerance: Tolerance | undefined } = $props();

  const BOUNDS = [
    { key: "ulp", name: "ULP", hint: "Units in the last place" },
    { key: "relative", name: "Relative", hint: "As a fraction of the expected value" },
    { key: "absolute", name: "Absolute", hint: "The largest difference allowed" },
    { key: "outliers", name: "Outliers", hint: "The fraction of elements that may be outside every bound" },
  ] as const;

  const set = (key: string, bound?: number): void =>
    workbench.edit(path, pruned({ ...tolerance, [key]: bound }));
</script>

{#each BOUNDS as { key, name, hint } (key)}
  <Field label={name} {hint}>
    <NumberField
      label="{label}: {name}"
      placeholder="default"
      min={0}
      value={tolerance[key]}
      onchange={(bound) => set(key, bound)}
      onclear={() => set(key)}
    />
  </Field>
{/each}
