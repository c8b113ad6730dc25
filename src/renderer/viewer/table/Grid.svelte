<!-- The table's cells. Only the rows and columns in view exist, and only they are fetched. -->
<script lang="ts">
  import { untrack } from "svelte";
  import { formatCount } from "../../../protocol/format.ts";
  import type { Cell } from "../../../protocol/inspect.ts";
  import { notices } from "../../state/notices.svelte.ts";
  import { clamp } from "../../state/viewer/figures.ts";
  import { LiveQuery } from "../../state/viewer/live-query.svelte.ts";
  import type { ShownBuffer } from "../../state/viewer/shown-buffer.ts";
  import CellEditor from "./CellEditor.svelte";
  import { cellText, columnsOf, indexWidth, positionWidth, type CellText, type Column } from "./columns.ts";
  import { moveCell } from "./navigation.ts";
  import VirtualRows from "./VirtualRows.svelte";

  const { shown }: { shown: ShownBuffer } = $props();

  const ROW_HEIGHT = 22;
  const PAGE_ROWS = 32;
  const id = $props.id();
  let element: HTMLDivElement | undefined = $state();
  let left = $state(0);
  let width = $state(0);
  let height = $state(0);
  let editing: { cell: Cell; typed?: string } | undefined = $state.raw();

  const { settings, cell, length } = $derived(shown);
  const columns = $derived(columnsOf(shown));
  const margin = $derived(indexWidth(shown) + positionWidth(shown));
  const contentHeight = $derived((length + 1) * ROW_HEIGHT);
  const top = $derived(clamp(settings.tableTop, 0, Math.max(0, contentHeight - height)));
  const rowsInView = $derived(Math.max(1, Math.floor(height / ROW_HEIGHT) - 1));
  const first = $derived(Math.floor(top / ROW_HEIGHT));
  const rows = $derived(
    Array.from({ length: Math.min(rowsInView + 2, length - first) }, (_, row) => first + row),
  );
  const columnsInView = $derived(
    columns.filter((column) => column.left + column.width > left && column.left < left + width),
  );

  const isCellInView = $derived(
    cell &&
      rows.includes(cell.index) &&
      columnsInView.some(({ field, side }) => field === cell.field && side === "subject"),
  );

  const page = new LiveQuery<"rows">(() => ({
    kind: "rows",
    view: shown.viewOf("difference"),
    start: Math.max(0, Math.floor(first / PAGE_ROWS) - 1) * PAGE_ROWS,
    count: rowsInView + 3 * PAGE_ROWS,
  }));

  $effect(() => {
    if (cell && height > 0) untrack(() => bringIntoView(cell.index, cell.field));
  });

  function textAt(index: number, column: Column): CellText | undefined {
    return page.answer && cellText(shown, page.answer.result, index - page.answer.query.start, column);
  }

  function bringIntoView(index: number, field: number): void {
    const nearest = clamp(top, (index + 2) * ROW_HEIGHT - height, index * ROW_HEIGHT);
    const isFar = Math.abs(nearest - top) > height;
    settings.tableTop = isFar ? Math.max(0, index - (rowsInView >> 1)) * ROW_HEIGHT : nearest;
    const own = columns.filter((column) => column.field === field);
    left = Math.min(own[0]!.left, Math.max(left, own.at(-1)!.left + own.at(-1)!.width + margin - width));
  }

  function select(index: number, field: number): void {
    // Taking the focus from an open editor commits it.
    if (editing && (editing.cell.index !== index || editing.cell.field !== field)) element?.focus();
    shown.select({
      index: clamp(index, 0, length - 1),
      field: clamp(field, 0, shown.layout.fields.length - 1),
    });
  }

  function edit(typed?: string): void {
    if (!cell) return;
    if (shown.comparison?.subject)
      return notices.tell("These are kept copies. Stop comparing to edit the buffer.");
    bringIntoView(cell.index, cell.field);
    editing = { cell, typed };
  }

  function stopEditing(keepsFocus: boolean): void {
    editing = undefined;
    if (keepsFocus) element?.focus();
  }

  function press(event: KeyboardEvent): void {
    const { key } = event;
    if (event.altKey || event.target !== element) return;
    const target = moveCell(cell ?? { index: first - 1, field: 0 }, key, rowsInView);
    if (target) select(target.index, target.field);
    else if (event.ctrlKey || event.metaKey) return;
    else if (key === "Enter") edit();
    else if (/^[-.\d]$/.test(key)) edit(key);
    else return;
    event.preventDefault();
  }

  function scrollTo(next: number): void {
    if (editing) element?.focus();
    settings.tableTop = next;
  }

  function copy(event: ClipboardEvent): void {
    const column = columns.find(({ field, side }) => field === cell?.field && side === "subject");
    if (!cell || !column || editing || document.activeElement !== element) return;
    event.clipboardData?.setData("text/plain", textAt(cell.index, column)?.text ?? "");
    event.preventDefault();
  }
</script>

<svelte:document oncopy={copy} />

<VirtualRows
  role="grid"
  tabindex={0}
  aria-label="Elements of {shown.buffer.name}"
  aria-rowcount={length + 1}
  aria-activedescendant={isCellInView ? id : undefined}
  data-viewer-focus="view"
  onkeydown={press}
  {contentHeight}
  contentWidth={margin + columns.at(-1)!.left + columns.at(-1)!.width}
  bind:top={() => top, scrollTo}
  bind:left
  bind:width
  bind:height
  bind:element
>
  <div class="row headings" role="row" aria-rowindex={1}>
    <div class="margin" role="columnheader" style:width="{margin}px">
      <span style:width="{indexWidth(shown)}px">Index</span>
      {#if shown.shape.length > 1}<span>Position</span>{/if}
    </div>
    {#each columnsInView as column (column.field + column.side)}
      <div
        class="cell truncate"
        role="columnheader"
        title="{column.heading}: {shown.layout.fields[column.field]!.type}"
        style:left="{margin + column.left}px"
        style:width="{column.width}px"
      >
        {column.heading}
      </div>
    {/each}
  </div>
  {#each rows as index (index)}
    <div
      class="row mono"
      class:current={index === cell?.index}
      role="row"
      aria-rowindex={index + 2}
      style:top="{(index + 1) * ROW_HEIGHT - top}px"
    >
      <div class="margin" role="rowheader" style:width="{margin}px">
        <span style:width="{indexWidth(shown)}px">{formatCount(index)}</span>
        {#if shown.shape.length > 1}<span>{shown.coordinatesOf(index).join(", ")}</span>{/if}
      </div>
      {#each columnsInView as column (column.field + column.side)}
        {@const content = textAt(index, column)}
        {@const isSelected =
          index === cell?.index && column.field === cell.field && column.side === "subject"}
        <!-- svelte-ignore a11y_interactive_supports_focus -->
        <div
          class="cell"
          class:differs={content?.differs}
          class:non-finite={content?.isNonFinite}
          class:muted={column.side === "difference" && !content?.differs}
          role="gridcell"
          id={isSelected ? id : undefined}
          aria-selected={isSelected}
          style:left="{margin + column.left}px"
          style:width="{column.width}px"
          onpointerdown={() => select(index, column.field)}
          ondblclick={() => edit()}
        >
          {content?.text}
          {#if isSelected && editing}
            <CellEditor
              {shown}
              cell={editing.cell}
              current={content?.text ?? ""}
              typed={editing.typed}
              onclose={stopEditing}
            />
          {/if}
        </div>
      {/each}
    </div>
  {/each}
</VirtualRows>
{#if page.problem}<p class="problem" role="alert">{page.problem}</p>{/if}

<style>
  .row {
    position: absolute;
    display: flex;
    width: 100%;
    height: var(--row-height);
    line-height: var(--row-height);
    white-space: nowrap;
    user-select: none;
  }

  .row.mono:hover,
  .current {
    background: var(--surface-hover);
  }

  .headings {
    z-index: 2;
    box-shadow: 0 1px var(--border);
    background: var(--surface);
    color: var(--text-muted);
    font-size: var(--text-small);
    font-weight: 500;
  }

  .margin {
    position: sticky;
    left: 0;
    z-index: 1;
    display: flex;
    flex: none;
    justify-content: space-between;
    border-right: 1px solid var(--border);
    background: var(--surface-chrome);
    color: var(--text-muted);
  }

  .current .margin {
    color: var(--accent);
  }

  .margin span,
  .cell {
    padding: 0 9px;
    text-align: right;
  }

  .cell {
    position: absolute;
    height: 100%;
    border-right: 1px solid var(--border);
  }

  .differs {
    background: var(--warning-soft);
  }

  .non-finite {
    color: var(--error);
  }

  .cell[aria-selected="true"] {
    box-shadow: inset 0 0 0 1.5px var(--accent);
  }

  .problem {
    padding: var(--space-2);
    color: var(--error);
  }
</style>
