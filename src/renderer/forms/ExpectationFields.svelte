<script lang="ts">
  import type { Expectation } from "../../experiment/schema.ts";
  import type { JsonPath } from "../../experiment/steps.ts";
  import { chooseData } from "../actions/choose-data.ts";
  import { notices } from "../state/notices.svelte.ts";
  import { workbench } from "../state/workbench.svelte.ts";
  import Field from "../widgets/Field.svelte";
  import Select from "../widgets/Select.svelte";
  import DataFileFields from "./DataFileFields.svelte";
  import ToleranceFields from "./ToleranceFields.svelte";
  import ValuesField from "./ValuesField.svelte";

  const { path, expectation }: { path: JsonPath; expectation: Expectation | undefined } = $props();

  const options = [
    { value: "nothing", label: "Anything" },
    { value: "values", label: "A list" },
    { value: "file", label: "A file" },
  ];

  function choose(kind: string): void {
    const tolerance = expectation?.tolerance;
    if (kind === "file") chooseData((file) => workbench.edit(path, { file, tolerance })).catch(notices.error);
    else workbench.edit(path, kind === "values" ? { values: [0], tolerance } : undefined);
  }
</script>

<Field label="Ends as" hint="What the buffer must hold after the last step">
  <Select
    label="Expected contents"
    {options}
    value={!expectation ? "nothing" : "file" in expectation ? "file" : "values"}
    onchange={choose}
  />
</Field>
{#if expectation}
  {#if "file" in expectation}
    <DataFileFields label="Expected file" {path} file={expectation.file} options={expectation} />
  {:else}
    <Field label="Values">
      <ValuesField
        label="Expected values"
        values={expectation.values}
        onchange={(values) => workbench.edit([...path, "values"], values)}
      />
    </Field>
  {/if}
  <ToleranceFields label="Expectation" path={[...path, "tolerance"]} tolerance={expectation.tolerance} />
{/if}
