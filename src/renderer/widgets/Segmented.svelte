<!-- A choice among a few options that are all in view. -->
<script lang="ts" generics="Value">
  import ToneIcon from "./ToneIcon.svelte";
  import type { Option } from "./types.ts";

  interface Props {
    label: string;
    options: readonly Option<Value>[];
    value: Value;
    onchange?: (value: Value) => void;
  }

  let { label, options, value = $bindable(), onchange }: Props = $props();
  const name = $props.id();

  function choose(next: Value): void {
    if (onchange) onchange(next);
    else value = next;
  }
</script>

<div role="radiogroup" aria-label={label}>
  {#each options as option (option.value)}
    <label title={option.warning}>
      <input
        type="radio"
        {name}
        checked={option.value === value}
        disabled={option.disabled}
        onchange={() => choose(option.value)}
      />{option.label}
      {#if option.warning}<ToneIcon tone="warning" />{/if}
    </label>
  {/each}
</div>

<style>
  div {
    display: inline-flex;
    flex: none;
    height: var(--control-height);
    border-radius: var(--radius);
    background: var(--surface-sunken);
    box-shadow: inset 0 0 0 1px var(--border);
  }

  label {
    position: relative;
    display: flex;
    flex: 1 1 auto;
    gap: var(--space-1);
    align-items: center;
    justify-content: center;
    padding: 0 9px;
    border-radius: var(--radius);
    color: var(--text-muted);
    font-weight: 500;
    white-space: nowrap;
  }

  label:hover {
    color: var(--text);
  }

  label:has(:checked) {
    background: var(--surface-raised);
    box-shadow: inset 0 0 0 1px var(--border-strong);
    color: var(--text);
  }

  label:has(:focus-visible) {
    outline: 2px solid var(--focus);
    outline-offset: -1px;
  }

  label:has(:disabled) {
    opacity: 0.45;
  }

  input {
    position: absolute;
    inset: 0;
    width: 100%;
    height: 100%;
    margin: 0;
    opacity: 0;
  }
</style>
