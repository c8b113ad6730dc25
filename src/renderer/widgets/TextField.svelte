<script lang="ts">
  import type { HTMLInputAttributes } from "svelte/elements";
  import FieldProblem from "./FieldProblem.svelte";
  import type { Icon } from "./types.ts";

  interface Props extends Omit<HTMLInputAttributes, "onchange" | "width"> {
    label: string;
    value: string;
    /** Called on Enter or on leaving the field. Without it, `bind:value` follows each keystroke. */
    onchange?: (text: string) => void;
    /** Says what is wrong with a text, which is then not committed. */
    validate?: (text: string) => string | undefined;
    icon?: Icon;
    unit?: string;
    mono?: boolean;
    width?: string;
  }

  let {
    label,
    value = $bindable(),
    onchange,
    validate,
    icon: Glyph,
    unit,
    mono,
    width,
    onkeydown,
    ...rest
  }: Props = $props();

  let text = $derived(value);
  const problem = $derived(text === value ? undefined : validate?.(text));

  let frame: HTMLElement | undefined = $state();
  /** The text at the last Enter. Its problem is spelled out until the user types on or leaves. */
  let refused: string | undefined = $state();

  function commit(input: HTMLInputElement): void {
    input.setCustomValidity(problem ?? "");
    if (problem || text === value) return;
    onchange?.(text);
    text = value;
  }

  function type(input: HTMLInputElement): void {
    input.setCustomValidity("");
    text = input.value;
    if (!onchange && !problem) value = text;
  }

  function press(event: KeyboardEvent & { currentTarget: HTMLInputElement }): void {
    if (event.key === "Enter") {
      commit(event.currentTarget);
      refused = text;
    } else if (event.key === "Escape" && text !== value) {
      text = value;
      event.preventDefault();
    }
    onkeydown?.(event);
  }
</script>

<label bind:this={frame} class="control" class:invalid={problem} style:width title={problem ?? label}>
  {#if Glyph}<Glyph size={13} />{/if}
  <input
    type="text"
    class:mono
    aria-label={label}
    aria-invalid={problem !== undefined}
    data-settled={onchange && text === value ? "" : undefined}
    autocomplete="off"
    spellcheck="false"
    {...rest}
    value={text}
    oninput={(event) => type(event.currentTarget)}
    onchange={(event) => commit(event.currentTarget)}
    onblur={(event) => (commit(event.currentTarget), (refused = undefined))}
    onkeydown={press}
  />
  {#if unit}<span>{unit}</span>{/if}
</label>
{#if problem && frame && refused === text}<FieldProblem field={frame} message={problem} />{/if}

<style>
  label {
    display: inline-flex;
    gap: 5px;
    align-items: center;
    color: var(--text-muted);
    white-space: nowrap;
  }

  label:focus-within {
    outline: 2px solid var(--focus);
    outline-offset: -1px;
  }

  label.invalid {
    border-color: var(--error);
    background: var(--error-soft);
    outline-color: var(--error);
  }

  input {
    width: 100%;
    min-width: 0;
    padding: 0;
    border: 0;
    outline: 0;
    background: none;
    color: var(--text);
    text-overflow: ellipsis;
  }

  span {
    font-size: var(--text-small);
  }
</style>
