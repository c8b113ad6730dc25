<!-- The element that is selected in the table, the image or a plot: its value, and what can be done with it. -->
<script lang="ts">
  import Bug from "@lucide/svelte/icons/bug";
  import PenLine from "@lucide/svelte/icons/pen-line";
  import Table from "@lucide/svelte/icons/table";
  import CommandButton from "../controls/CommandButton.svelte";
  import { commands } from "../state/commands.svelte.ts";
  import { formatSide, readSide } from "../state/viewer/figures.ts";
  import { LiveQuery } from "../state/viewer/live-query.svelte.ts";
  import type { ShownBuffer } from "../state/viewer/shown-buffer.ts";
  import { viewer } from "../state/viewer/viewer.svelte.ts";
  import Button from "../widgets/Button.svelte";

  const { shown }: { shown: ShownBuffer } = $props();

  const MOST_FIELDS_SHOWN = 4;
  const side = $derived(shown.tab === "table" ? "subject" : shown.side);
  const element = new LiveQuery<"rows">(
    () => shown.cell && { kind: "rows", view: shown.viewOf("difference"), start: shown.cell.index, count: 1 },
  );
  const readout = $derived.by(() => {
    const { answer } = element;
    const { fields, stride } = shown.layout;
    if (!shown.cell || answer?.result.bytes.length !== stride) return "";
    const chosen = fields.length > MOST_FIELDS_SHOWN ? [fields[shown.cell.field]!] : fields;
    const values = chosen.map((field) =>
      formatSide(readSide(answer.result, field.offset, field, side), field, side),
    );
    const suffix = chosen === fields ? "" : `.${chosen[0]!.name}`;
    const place = `${shown.buffer.name}[${shown.coordinatesOf(answer.query.start).join(", ")}]${suffix}`;
    return `${side === "difference" ? "Δ " : ""}${place} = ${values.join(", ")}`;
  });
</script>

<output class="truncate mono" aria-label="Selected element" title={readout}>{readout}</output>
{#if viewer.selection}
  <div role="group" aria-label="Actions on the element">
    {#if shown.tab !== "table"}
      <Button
        variant="quiet"
        icon={Table}
        label="Show this element in the table"
        onclick={() => (shown.settings.tab = "table")}
      />
    {/if}
    {#if commands.canRun("who-wrote")}
      <CommandButton id="who-wrote" variant="quiet" icon={PenLine} aria-label="Who wrote this?">
        <span class="long">Who wrote this?</span>
      </CommandButton>
    {/if}
    {#if commands.canRun("debug-element")}
      <CommandButton id="debug-element" variant="quiet" icon={Bug} aria-label="Debug">
        <span class="short">Debug</span>
      </CommandButton>
    {/if}
  </div>
{/if}

<style>
  output {
    font-size: var(--text-small);
    white-space: nowrap;
  }

  div {
    display: flex;
    flex: none;
  }

  /* The value comes first. */
  @container (width < 660px) {
    .long {
      display: none;
    }
  }

  @container (width < 480px) {
    .short {
      display: none;
    }
  }
</style>
