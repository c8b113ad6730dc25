<!-- The selected element's value, and the type that the bytes are read as. -->
<script lang="ts">
  import {
    TYPE_NAMES,
    typeLabel,
    type StructType,
    type TypeName,
  } from "../../experiment/data/element-type.ts";
  import { formatBytes, formatExtent, formatPlural } from "../../protocol/format.ts";
  import type { ShownBuffer } from "../state/viewer/shown-buffer.ts";
  import Button from "../widgets/Button.svelte";
  import Dialog from "../widgets/Dialog.svelte";
  import Select from "../widgets/Select.svelte";
  import StructEditor from "../widgets/StructEditor.svelte";
  import SelectedElement from "./SelectedElement.svelte";

  const { shown }: { shown: ShownBuffer } = $props();

  const declared = $derived(typeLabel(shown.buffer.type));
  const types = $derived([
    { value: "declared" as const, label: declared },
    ...TYPE_NAMES.filter((name) => name !== declared).map((value) => ({ value, label: `as ${value}` })),
    ...(typeof shown.settings.readAs === "object" ? [{ value: "struct" as const, label: "as struct" }] : []),
    { value: "define" as const, label: "as struct…" },
  ]);
  const size = $derived(
    shown.shape.length > 1
      ? formatExtent(shown.shape)
      : formatPlural(
          shown.length,
          shown.buffer.columns && shown.layout.fields.length > 1 ? "row" : "element",
        ),
  );
  let struct: StructType | undefined = $state.raw();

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
  <SelectedElement {shown} />
  <span class="spacer"></span>
  <span class="size muted" class:optional={shown.cell}>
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
