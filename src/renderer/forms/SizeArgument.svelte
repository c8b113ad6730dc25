<!-- An argument that is a buffer's length, width or height, and the number that this is now. -->
<script lang="ts">
  import { MEASURES, measureOf, type Measure } from "../../experiment/sizes.ts";
  import type { JsonPath } from "../../experiment/steps.ts";
  import { formatCount } from "../../protocol/format.ts";
  import { bufferNames } from "../actions/buffer-edits.ts";
  import { bufferSizes } from "../state/viewer/buffer-sizes.svelte.ts";
  import { workbench } from "../state/workbench.svelte.ts";
  import Select from "../widgets/Select.svelte";

  interface Props {
    name: string;
    path: JsonPath;
    measure: Measure;
    buffer: string;
  }

  const { name, path, measure, buffer }: Props = $props();

  const options = $derived(
    bufferNames().flatMap((each) =>
      MEASURES.map((key) => ({
        value: `${key} of ${each}`,
        label: `${key} of ${each}`,
        link: { [key]: each },
      })),
    ),
  );
  const shape = $derived(bufferSizes.shapeOf(buffer));
</script>

<div>
  <Select
    label="What {name} measures"
    {options}
    value="{measure} of {buffer}"
    placeholder="{measure} of {buffer} (missing)"
    onchange={(chosen) => workbench.edit(path, options.find(({ value }) => value === chosen)!.link)}
  />
  {#if shape}
    <output class="muted" aria-live="off" aria-label="Value of {name}">
      {formatCount(measureOf(shape, measure))}
    </output>
  {/if}
</div>

<style>
  div {
    display: flex;
    flex-wrap: wrap;
    gap: 0 var(--space-2);
    align-items: center;
  }

  /* Where both do not fit, the number goes below, so that the buffer's name is not cut off. */
  div > :global(.select) {
    flex: 1 1 auto;
  }

  output {
    flex: none;
    font-size: var(--text-small);
  }
</style>
