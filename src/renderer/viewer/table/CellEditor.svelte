<script lang="ts">
  import { DataError } from "../../../experiment/data/errors.ts";
  import type { Cell } from "../../../protocol/inspect.ts";
  import type { ShownBuffer } from "../shown-buffer.ts";
  import { checkEntry, editCell } from "./edit-cell.ts";

  interface Props {
    shown: ShownBuffer;
    cell: Cell;
    /** The cell's text, which is selected, or else the key that began the edit. */
    current: string;
    typed?: string;
    onclose: () => void;
  }

  const { shown, cell, current, typed, onclose }: Props = $props();

  function start(input: HTMLInputElement): void {
    input.value = typed ?? current;
    input.focus({ preventScroll: true });
    if (typed === undefined) input.select();
  }

  function commit(input: HTMLInputElement): void {
    try {
      if (input.value !== current) void editCell(shown, cell, checkEntry(shown, cell, input.value));
      onclose();
    } catch (error) {
      if (!(error instanceof DataError)) throw error;
      input.setCustomValidity(error.message);
      input.reportValidity();
    }
  }

  function press(event: KeyboardEvent & { currentTarget: HTMLInputElement }): void {
    if (event.key === "Enter") commit(event.currentTarget);
    else if (event.key === "Escape") onclose();
    if (!event.ctrlKey && !event.metaKey) event.stopPropagation();
  }
</script>

<input
  use:start
  aria-label="New value of element {cell.index}"
  autocomplete="off"
  spellcheck="false"
  oninput={(event) => event.currentTarget.setCustomValidity("")}
  onkeydown={press}
/>

<style>
  input {
    position: absolute;
    inset: 0;
    width: 100%;
    padding: 0 10px;
    border: 0;
    background: var(--surface);
    color: var(--text);
    text-align: right;
  }

  input:invalid {
    outline-color: var(--error);
  }
</style>
