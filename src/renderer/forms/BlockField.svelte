<!-- One number of a block of parameters. Its value is one of the buffer's `edits`. -->
<script lang="ts">
  import Ellipsis from "@lucide/svelte/icons/ellipsis";
  import { isFloat } from "../../experiment/data/number-types.ts";
  import { sizeLinkOf } from "../../experiment/sizes.ts";
  import { workbench } from "../state/workbench.svelte.ts";
  import Field from "../widgets/Field.svelte";
  import Menu from "../widgets/Menu.svelte";
  import { currentNumber, sizeItems } from "./argument-links.ts";
  import type { Cell } from "./block-cells.ts";
  import ScalarArgument from "./ScalarArgument.svelte";
  import SizeArgument from "./SizeArgument.svelte";

  const { buffer, cell }: { buffer: string; cell: Cell } = $props();

  const { name, type, key, value } = $derived(cell);
  const path = $derived(["buffers", buffer, "edits", key]);
  const set = (next: unknown): void => workbench.edit(path, next);
  const menu = $derived([
    [
      {
        label: "A number",
        disabled: typeof value !== "object",
        run: () => typeof value === "object" && set(currentNumber(value)),
      },
    ],
    sizeItems(set),
  ]);
</script>

<Field label={name} hint="{name}: {type}, in {buffer}" mono>
  {#if typeof value === "object"}
    <SizeArgument {name} {path} {...sizeLinkOf(value)!} />
  {:else}
    <ScalarArgument {name} {path} argument={{ value }} integer={!isFloat(type)} isBare />
  {/if}
  <Menu label="What {name} receives" icon={Ellipsis} groups={menu} />
</Field>
