<script lang="ts">
  import { countElements, layoutOf, typeLabel } from "../../experiment/data/element-type.ts";
  import type { BufferSpec } from "../../experiment/schema.ts";
  import { formatBytes, formatExtent } from "../../protocol/format.ts";
  import { addBuffer, removeBuffer } from "../actions/buffer-edits.ts";
  import { bufferSizes } from "../state/viewer/buffer-sizes.svelte.ts";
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
    const [type, shape] = [bufferSizes.typeOf(name), bufferSizes.shapeOf(name)];
    if (!type) return "";
    const unknown = spec.like === undefined ? spec.file && "from a file" : `like ${spec.like}`;
    try {
      const size =
        shape && `${formatExtent(shape)} · ${formatBytes(countElements(shape) * layoutOf(type).stride)}`;
      return [typeLabel(type), size ?? unknown].filter(Boolean).join(" · ");
    } catch {
      // The Problems panel reports what is wrong with the struct.
      return typeLabel(type);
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
        <li data-buffer={name}>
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
