<script lang="ts" generics="Value">
  import ChevronDown from "@lucide/svelte/icons/chevron-down";
  import type { Option } from "./types.ts";

  interface Props {
    label: string;
    options: readonly Option<Value>[];
    value: Value | undefined;
    onchange?: (value: Value) => void;
    /** Shown while `value` is none of the options. */
    placeholder?: string;
    disabled?: boolean;
    width?: string;
  }

  let {
    label,
    options,
    value = $bindable(),
    onchange,
    placeholder = "Choose…",
    disabled,
    width,
  }: Props = $props();

  const chosen = $derived(options.findIndex((option) => option.value === value));

  function choose(select: HTMLSelectElement): void {
    const option = options[Number(select.value)];
    if (!option) return;
    if (onchange) onchange(option.value);
    else value = option.value;
    // Show `value` again, since the parent may have rejected the choice.
    select.value = String(chosen);
  }
</script>

<span class="select" style:width>
  <select
    class="control truncate"
    aria-label={label}
    title={label}
    {disabled}
    value={String(chosen)}
    onchange={(event) => choose(event.currentTarget)}
  >
    {#if chosen < 0}<option value="-1" disabled>{placeholder}</option>{/if}
    {#each options as option, index (index)}
      <option value={String(index)} disabled={option.disabled}>{option.label}</option>
    {/each}
  </select>
  <span class="arrow"><ChevronDown size={12} /></span>
</span>

<style>
  .select {
    position: relative;
    display: inline-flex;
    min-width: 0;
  }

  select {
    width: 100%;
    padding-right: 22px;
    appearance: none;
    field-sizing: content;
  }

  .arrow {
    position: absolute;
    top: 6px;
    right: 6px;
    display: flex;
    color: var(--text-muted);
    pointer-events: none;
  }
</style>
