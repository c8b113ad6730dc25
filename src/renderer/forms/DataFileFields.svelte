<!-- A data file and, for a text table that could be read in two ways, how to read it. -->
<script lang="ts">
  import { formatOf } from "../../experiment/data/file-formats.ts";
  import type { TableOptions } from "../../experiment/data/schema.ts";
  import { setValue } from "../../experiment/json-edit.ts";
  import type { JsonPath } from "../../experiment/steps.ts";
  import { workbench } from "../state/workbench.svelte.ts";
  import Disclosure from "../widgets/Disclosure.svelte";
  import Field from "../widgets/Field.svelte";
  import NumberField from "../widgets/NumberField.svelte";
  import Select from "../widgets/Select.svelte";
  import TextField from "../widgets/TextField.svelte";
  import { chooseData } from "./choose-data.ts";
  import FileField from "./FileField.svelte";
  import { pruned } from "./scalars.ts";

  interface Props {
    label: string;
    /** Of the object that holds `file` and `table`. */
    path: JsonPath;
    file: string;
    table: TableOptions | undefined;
  }

  const { label, path, file, table = {} }: Props = $props();

  const detect = { value: undefined, label: "Detect" };
  const SEPARATORS = Object.entries({
    ",": "Comma",
    ";": "Semicolon",
    "\t": "Tab",
    " ": "Spaces",
    "|": "Bar",
  });
  const DECIMALS = Object.entries({ ".": "Point: 2.5", ",": "Comma: 2,5" });
  const choices = (entries: [string, string][]): { value: string | undefined; label: string }[] => [
    detect,
    ...entries.map(([value, name]) => ({ value, label: name })),
  ];

  /** Cells that were edited belonged to the last file. */
  function setFile(name: string): void {
    workbench.rewrite((text) =>
      setValue(setValue(text, [...path, "file"], name), [...path, "edits"], undefined),
    );
  }

  const set = (key: string, value?: unknown): void =>
    workbench.edit([...path, "table"], pruned({ ...table, [key]: value }));

  function setColumns(text: string): void {
    const columns = text
      .split(",")
      .map((column) => column.trim())
      .filter(Boolean);
    set(
      "columns",
      columns.length > 0
        ? columns.map((column) => (/^\d+$/.test(column) ? Number(column) : column))
        : undefined,
    );
  }
</script>

<Field label="File">
  <FileField {label} value={file} onchange={setFile} onbrowse={() => chooseData(setFile)} />
</Field>
{#if formatOf(file) === "table"}
  <Disclosure label="Table format" summary={pruned(table) ? "set" : "detected"}>
    <Field label="Separator">
      <Select
        label="Separator"
        options={choices(SEPARATORS)}
        value={table.separator}
        onchange={(mark) => set("separator", mark)}
      />
    </Field>
    <Field label="Decimals">
      <Select
        label="Decimal mark"
        options={choices(DECIMALS)}
        value={table.decimal}
        onchange={(mark) => set("decimal", mark)}
      />
    </Field>
    <Field label="Skip">
      <NumberField
        label="Lines to skip"
        unit="lines"
        placeholder="detect"
        integer
        min={0}
        value={table.skip}
        onchange={(lines) => set("skip", lines)}
        onclear={() => set("skip")}
      />
    </Field>
    <Field label="Columns" hint="Headings, or positions from 1, with commas between them">
      <TextField
        label="Columns"
        placeholder="all"
        value={table.columns?.join(", ") ?? ""}
        onchange={setColumns}
      />
    </Field>
  </Disclosure>
{/if}
