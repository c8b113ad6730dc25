<script lang="ts">
  import { DataError } from "../../../experiment/data/errors.ts";
  import type { Cell } from "../../../protocol/inspect.ts";
  import { notices } from "../../state/notices.svelte.ts";
  import type { ShownBuffer } from "../../state/viewer/shown-buffer.ts";
  import FieldProblem from "../../widgets/FieldProblem.svelte";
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
  let refusal: { field: HTMLElement; message: string } | undefined = $state.raw();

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
    const message = commit(input);
    if (message === undefined) close(true);
    else refusal = { field: input, message };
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
  aria-invalid={refusal !== undefined}
  oninput={() => (refusal = undefined)}
  onkeydown={press}
  onblur={(event) => leave(event.currentTarget)}
/>
{#if refusal}<FieldProblem {...refusal} />{/if}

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

  input[aria-invalid="true"] {
    outline-color: var(--error);
  }
</style>
