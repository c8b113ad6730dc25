<!-- A text box that filters a list below it: type to narrow, arrows to move, Enter to choose. -->
<script lang="ts">
  import { formatKey } from "./keys.ts";
  import type { Icon, MenuItem } from "./types.ts";

  interface Props {
    label: string;
    icon: Icon;
    text: string;
    items: readonly (MenuItem & { readonly icon?: Icon })[];
    /** Shown when there are no items. */
    empty: string;
    /** Called on Enter when no item is marked. If it is given, no item starts out marked. */
    onsubmit?: () => void;
  }

  let { label, icon: Glyph, text = $bindable(), items, empty, onsubmit }: Props = $props();

  const id = $props.id();
  let active = $derived(items.length > 0 && !onsubmit ? 0 : -1);
  let input: HTMLInputElement;

  function press(event: KeyboardEvent): void {
    const move = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (move) active = Math.max(0, Math.min(items.length - 1, active + move));
    else if (event.key === "Enter") (items[active]?.run ?? onsubmit)?.();
    else return;
    event.preventDefault();
    document.getElementById(`${id}-${active}`)?.scrollIntoView({ block: "nearest" });
  }
</script>

<label class="muted">
  <Glyph size={15} />
  <input
    bind:this={input}
    bind:value={text}
    type="text"
    role="combobox"
    placeholder={label}
    aria-label={label}
    aria-expanded="true"
    aria-controls={id}
    aria-activedescendant={items[active] && `${id}-${active}`}
    autocomplete="off"
    spellcheck="false"
    onkeydown={press}
  />
</label>
<div class="list" {id} role="listbox" aria-label="Choices">
  {#each items as item, index (index)}
    <button
      type="button"
      id="{id}-{index}"
      role="option"
      tabindex="-1"
      aria-selected={index === active}
      onpointermove={() => (active = index)}
      onclick={() => (input.focus(), item.run())}
    >
      {#if item.icon}<item.icon size={14} />{/if}
      <span class="truncate name">{item.label}</span>
      <span class="truncate muted">{item.key ? formatKey(item.key) : item.detail}</span>
    </button>
  {:else}
    <button type="button" class="muted" role="option" aria-selected="false" disabled>{empty}</button>
  {/each}
</div>

<style>
  label {
    display: flex;
    gap: var(--space-2);
    align-items: center;
    padding: 0 14px;
    border-bottom: 1px solid var(--border);
  }

  input {
    flex: 1;
    height: 42px;
    padding: 0;
    border: 0;
    outline: 0;
    background: none;
    color: var(--text);
    font-size: 13px;
  }

  input::placeholder {
    color: var(--text-muted);
  }

  .list {
    height: min(348px, 48vh);
    padding: 6px;
    overflow: auto;
  }

  button {
    display: flex;
    gap: var(--space-2);
    align-items: center;
    width: 100%;
    height: 28px;
    padding: 0 var(--space-2);
    border-radius: var(--radius);
  }

  button > :global(svg) {
    color: var(--text-muted);
  }

  .name {
    flex: 1 0 auto;
    max-width: 80%;
    margin-right: auto;
  }

  [aria-selected="true"] {
    background: var(--surface-active);
  }
</style>
