<!-- The selected element's value, and the type that the bytes are read as. -->
<script lang="ts">
  import Table from "@lucide/svelte/icons/table";
  import {
    TYPE_NAMES,
    typeLabel,
    type StructType,
    type TypeName,
  } from "../../experiment/data/element-type.ts";
  import { formatBytes, formatExtent, formatPlural } from "../../protocol/format.ts";
  import { formatSide, readSide } from "../state/viewer/figures.ts";
  import { LiveQuery } from "../state/viewer/live-query.svelte.ts";
  import type { ShownBuffer } from "../state/viewer/shown-buffer.ts";
  import Button from "../widgets/Button.svelte";
  import Dialog from "../widgets/Dialog.svelte";
  import Select from "../widgets/Select.svelte";
  import StructEditor from "../widgets/StructEditor.svelte";

  const { shown }: { shown: ShownBuffer } = $props();

  const MOST_FIELDS_SHOWN = 4;
  const declared = $derived(typeLabel(shown.buffer.type));
  const types = $derived([
    { value: "declared" as const, label: declared },
    ...TYPE_NAMES.filter((name) => name !== declared).map((value) => ({ value, label: `as ${value}` })),
    ...(typeof shown.settings.readAs === "object" ? [{ value: "struct" as const, label: "as struct" }] : []),
    { value: "define" as const, label: "as struct…" },
  ]);
  const size = $derived(
    shown.shape.length > 1 ? formatExtent(shown.shape) : formatPlural(shown.length, "element"),
  );
  let struct: StructType | undefined = $state.raw();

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
  const side = $derived(shown.tab === "table" ? "subject" : shown.side);

  function choose(choice: TypeName | "declared" | "struct" | "define"): void {
    if (choice === "define") struct = typeof shown.type === "object" ? shown.type : { struct: "float x, y;" };
    else if (choice !== "struct") shown.settings.reinterpret(choice === "declared" ? undefined : choice);
  }

  function applyStruct(): void {
    shown.settings.reinterpret(struct);
    struct = undefined;
  }
</script>

<div class="footer">
  <output class="truncate mono" aria-label="Selected element" title={readout}>{readout}</output>
  {#if readout && shown.tab !== "table"}
    <Button
      variant="quiet"
      icon={Table}
      label="Show this element in the table"
      onclick={() => (shown.settings.tab = "table")}
    />
  {/if}
  <span class="spacer"></span>
  <span class="size muted" class:optional={readout}>
    {size} · {formatBytes(shown.buffer.byteLength)}
  </span>
  <Select
    label="Read the bytes as"
    options={types}
    value={typeof shown.settings.readAs === "object" ? "struct" : (shown.settings.readAs ?? "declared")}
    onchange={choose}
    width={shown.settings.readAs ? "88px" : "72px"}
  />
</div>

{#if struct}
  <Dialog title="Read {shown.buffer.name} as a struct" onclose={() => (struct = undefined)}>
    <StructEditor type={struct} onchange={(type) => (struct = type)} />
    {#snippet footer()}<Button variant="primary" onclick={applyStruct}>Apply</Button>{/snippet}
  </Dialog>
{/if}

<style>
  .footer {
    display: flex;
    flex: none;
    align-items: center;
    gap: var(--space-2);
    height: var(--bar-height);
    padding: 0 var(--space-2);
    border-top: 1px solid var(--border);
  }

  output,
  .size {
    font-size: var(--text-small);
    white-space: nowrap;
  }

  @container (width < 560px) {
    .optional {
      display: none;
    }
  }
</style>
