<script lang="ts">
  import { describeBuffer } from "../../experiment/data/contents.ts";
  import { typeLabel } from "../../experiment/data/element-type.ts";
  import type { BufferSpec } from "../../experiment/schema.ts";
  import { formatBytes, formatShape } from "../../protocol/format.ts";
  import { addBuffer, removeBuffer } from "../actions/buffer-edits.ts";
  import { runner } from "../state/runner.svelte.ts";
  import { viewer } from "../state/viewer/viewer.svelte.ts";
  import { workbench } from "../state/workbench.svelte.ts";
  import Paged from "../widgets/Paged.svelte";
  import type { MenuItem } from "../widgets/types.ts";
  import BufferForm from "./BufferForm.svelte";
  import ListRow from "./ListRow.svelte";

  const buffers = $derived(Object.entries(workbench.experiment?.buffers ?? {}));
  const named = (wanted?: string): [string, BufferSpec] | undefined =>
    buffers.find(([name]) => name === wanted);
  const selected = $derived(
    named(workbench.bufferName) ?? named(viewer.shown?.buffer.name) ?? buffers.at(-1),
  );

  function detailOf(name: string, spec: BufferSpec): string {
    try {
      const size = describeBuffer(spec) ?? runner.result?.buffers.find((buffer) => buffer.name === name);
      return [
        typeLabel(spec.type),
        size ? `${formatShape(size.shape)} · ${formatBytes(size.byteLength)}` : "from a file",
      ].join(" · ");
    } catch {
      // The Problems panel reports what is wrong with the buffer.
      return typeLabel(spec.type);
    }
  }

  function actionsFor(name: string, spec: BufferSpec): MenuItem[][] {
    return [
      [
        {
          label: "Show first when opened",
          disabled: workbench.experiment?.show === name,
          run: () => workbench.edit(["show"], name),
        },
        { label: "Duplicate", run: () => addBuffer(name, spec) },
        { label: "Remove", run: () => removeBuffer(name) },
      ],
    ];
  }
</script>

<Paged items={buffers}>
  {#snippet children(page)}
    <ul>
      {#each page as [name, spec] (name)}
        <li>
          <ListRow
            {name}
            detail={detailOf(name, spec)}
            selected={name === selected?.[0]}
            onselect={() => workbench.inspect(name)}
            actions={actionsFor(name, spec)}
          />
        </li>
      {:else}
        <li class="muted">Add a buffer, or drop a data file on the window.</li>
      {/each}
    </ul>
  {/snippet}
</Paged>
{#if selected}<BufferForm name={selected[0]} spec={selected[1]} />{/if}

<style>
  ul {
    margin-bottom: var(--space-1);
  }
</style>
