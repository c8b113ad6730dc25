<!-- Everything that a step's kernel takes and returns. -->
<script lang="ts">
  import { resultNames } from "../../experiment/steps.ts";
  import type { LocatedStep } from "../../experiment/steps.ts";
  import { matchSteps } from "../actions/kernel-edits.ts";
  import FixButton from "../controls/FixButton.svelte";
  import { analysis } from "../state/analysis.svelte.ts";
  import { notices } from "../state/notices.svelte.ts";
  import { workbench } from "../state/workbench.svelte.ts";
  import Button from "../widgets/Button.svelte";
  import Field from "../widgets/Field.svelte";
  import ToneIcon from "../widgets/ToneIcon.svelte";
  import ArgumentRow from "./ArgumentRow.svelte";
  import BindingRows from "./BindingRows.svelte";
  import BufferSelect from "./BufferSelect.svelte";

  const { located }: { located: LocatedStep } = $props();

  const { step, path } = $derived(located);
  const kernel = $derived(analysis.kernel);
  const names = $derived(analysis.names);
  const mismatches = $derived(analysis.diagnostics.filter(({ fix }) => fix));
  const args = $derived(step.args ?? []);
  const boundSlots = $derived(Object.keys(step.bindings ?? {}));
  const slots = $derived([...new Set([...(kernel?.bindings.map(({ slot }) => slot) ?? []), ...boundSlots])]);
  const results = $derived(resultNames(step));
  const resultCount = $derived(
    Math.max(results.length, Math.min(kernel?.results.length ?? 0, results.length + 1)),
  );
  const fits = $derived(
    !kernel ||
      (kernel.parameters.length === args.length &&
        !kernel.lacksAxes &&
        !(step.entry !== undefined && kernel.entry === undefined) &&
        kernel.parameters.every(
          ({ pointer }, at) => !pointer || typeof args[at] !== "number" || args[at] === 0,
        ) &&
        (mismatches.length < 2 || workbench.project.steps.length > 1) &&
        kernel.results.length >= results.length &&
        kernel.bindings.length === slots.length &&
        kernel.bindings.every(({ slot, type }) => type === "sampler" || boundSlots.includes(slot))),
  );
</script>

{#each args as argument, index (`${located.index} ${index}`)}
  <ArgumentRow
    path={[...path, "args", index]}
    {argument}
    parameter={kernel?.parameters[index]}
    sourceName={names.parameters[index]}
  />
{/each}
{#each slots as slot (slot)}
  <BindingRows
    {slot}
    path={[...path, "bindings", slot]}
    binding={step.bindings?.[slot]}
    info={kernel?.bindings.find((binding) => binding.slot === slot)}
    sourceName={names.bindings[slot]}
  />
{/each}
{#each { length: resultCount }, index}
  {@const many =
    Array.isArray(step.result) || (step.result === undefined && (kernel?.results.length ?? 0) > 1)}
  {@const name = many ? `result ${index + 1}` : "result"}
  <Field label={name} mono>
    <BufferSelect
      label="Buffer for {name}"
      path={[...path, "result", ...(many ? [index] : [])]}
      value={results[index]}
      prefix="each of"
    />
  </Field>
{/each}
{#if !fits}
  <p>
    <span class="muted">These are not what the kernel takes.</span>
    <Button onclick={() => matchSteps(located).catch(notices.error)}>Match it</Button>
  </p>
{:else if kernel && workbench.signatures.isShifted(located)}
  <p>
    <span class="muted">The parameters have moved.</span>
    <Button label="Move the values to their names" onclick={() => matchSteps(located).catch(notices.error)}>
      Match it
    </Button>
    <Button
      label="Leave the values where they are"
      onclick={() => workbench.signatures.accept(located, kernel.parameters)}
    >
      Keep
    </Button>
  </p>
{:else if mismatches[0]?.fix}
  <div class="mismatch">
    <ToneIcon tone="warning" />
    <span>{mismatches[0].message}</span>
    <FixButton fix={mismatches[0].fix} />
  </div>
{:else if args.length + slots.length + resultCount === 0}
  <p class="muted">{kernel ? "This kernel takes nothing." : "They are found when the kernel compiles."}</p>
{/if}

<style>
  p {
    display: flex;
    gap: var(--space-2);
    align-items: center;
    justify-content: space-between;
    padding: var(--space-1) 0;
  }

  p > span {
    flex: 1;
  }

  .mismatch {
    display: grid;
    grid-template-columns: auto minmax(0, 1fr);
    gap: var(--space-1) var(--space-2);
    padding: var(--space-1) 0;
    overflow-wrap: anywhere;
  }

  .mismatch > :global(svg) {
    margin-top: 2px;
  }

  .mismatch > :global(button) {
    grid-column: 2;
    justify-self: start;
  }
</style>
