<!-- A step or a buffer in the sidebar. -->
<script lang="ts">
  import Ellipsis from "@lucide/svelte/icons/ellipsis";
  import type { Snippet } from "svelte";
  import Menu from "../widgets/Menu.svelte";
  import type { MenuItem } from "../widgets/types.ts";

  interface Props {
    name: string;
    detail: string;
    selected: boolean;
    onselect: () => void;
    actions: readonly (readonly MenuItem[])[];
    /** What stands before the name. */
    children?: Snippet;
  }

  const { name, detail, selected, onselect, actions, children }: Props = $props();
</script>

<div class:selected>
  <button type="button" aria-current={selected} onclick={onselect}>
    {@render children?.()}
    <span class="name truncate" title={name}>{name}</span>
    <span class="detail truncate muted">{detail}</span>
  </button>
  <Menu label="Actions for {name}" icon={Ellipsis} groups={actions} />
</div>

<style>
  div {
    display: flex;
    align-items: center;
    margin: 0 0 0 -6px;
    border-radius: var(--radius);
  }

  div:hover {
    background: var(--surface-hover);
  }

  div.selected {
    background: var(--surface-active);
  }

  button {
    display: flex;
    flex: 1;
    gap: var(--space-2);
    align-items: center;
    min-width: 0;
    height: var(--control-height);
    padding: 0 2px 0 6px;
    border-radius: var(--radius);
  }

  .name {
    font-weight: 500;
  }

  .detail {
    flex: 1 1 0;
    font-size: var(--text-small);
    text-align: right;
  }
</style>
