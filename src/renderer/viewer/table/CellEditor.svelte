<script lang="ts">
  import { DataError } from "../../../experiment/data/errors.ts";
  import type { Cell } from "../../../protocol/inspect.ts";
  import { notices } from "../../state/notices.svelte.ts";
  import type { ShownBuffer } from "../../state/viewer/shown-buffer.ts";
  import { checkEntry, editCell } from "./edit-cell.ts";

  interface Props {
    shown: ShownBuffer;
    cell: Cell;
    /** The cell's text, which is selected, or else the key that began the edit. */
    current: string;
    typed?: string;
    onclose: (keepsFocus: boolean) => void;
  }

  const { shown, cell, current, typed, onclose }: Props = $props();

  let initial = "";
  let isClosed = false;

  function start(input: HTMLInputElement): void {
    initial = current;
    input.value = typed ?? current;
    input.focus({ preventScroll: true });
    if (typed === undefined) input.select();
  }

  /** Returns the reason if the text cannot be written to the cell. */
  function commit({ value }: HTMLInputElement): string | undefined {
    try {
      if (value !== initial) void editCell(shown, cell, checkEntry(shown, cell, value));
      return undefined;
    } catch (error) {
      if (error instanceof DataError) return error.message;
      throw error;
    }
  }

  function close(keepsFocus: boolean): void {
    isClosed = true;
    onclose(keepsFocus);
  }

  function press(event: KeyboardEvent & { currentTarget: HTMLInputElement }): void {
    const input = event.currentTarget;
    if (!event.ctrlKey && !event.metaKey) event.stopPropagation();
    if (event.key === "Escape") close(true);
    if (event.key !== "Enter") return;
    input.setCustomValidity(commit(input) ?? "");
    if (input.reportValidity()) close(true);
  }

  function leave(input: HTMLInputElement): void {
    if (isClosed || !document.hasFocus()) return;
    const problem = commit(input);
    if (problem) notices.tell(`The cell was not changed: ${problem}.`);
    close(false);
  }
</script>

<input
  use:start
  aria-label="New value of element {cell.index}"
  autocomplete="off"
  spellcheck="false"
  oninput={(event) => event.currentTarget.setCustomValidity("")}
  onkeydown={press}
  onblur={(event) => leave(event.currentTarget)}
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
