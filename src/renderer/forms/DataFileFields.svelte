<!-- A data file, and the keys that say how to read it. -->
<script lang="ts">
  import { LEGACY_ENCODINGS } from "../../experiment/data/encoding-names.ts";
  import { DATA_EXTENSIONS, formatOf } from "../../experiment/data/file-formats.ts";
  import type { FileOptions, TableOptions } from "../../experiment/data/schema.ts";
  import { setValue } from "../../experiment/json-edit.ts";
  import type { JsonPath } from "../../experiment/steps.ts";
  import { chooseData } from "../actions/choose-data.ts";
  import { workbench } from "../state/workbench.svelte.ts";
  import Disclosure from "../widgets/Disclosure.svelte";
  import Field from "../widgets/Field.svelte";
  import NumberField from "../widgets/NumberField.svelte";
  import Select from "../widgets/Select.svelte";
  import TextField from "../widgets/TextField.svelte";
  import FileField from "./FileField.svelte";
  import { pruned } from "./scalars.ts";

  interface Props {
    label: string;
    /** The path of the object that holds `file` and its options. */
    path: JsonPath;
    file: string;
    options: FileOptions;
    /** Takes another file, where more has to change than its name. */
    onfile?: (name: string) => void;
  }

  const { label, path, file, options, onfile }: Props = $props();
  const table = $derived(options.table ?? {});
  const format = $derived(formatOf(file, options.format));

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

  const formats = choices(DATA_EXTENSIONS.map((extension) => [extension, `.${extension}`]));
  const ENCODINGS = Object.entries({ "utf-8": "Unicode", ...LEGACY_ENCODINGS }).map(
    ([name, script]): [string, string] => [name, `${script} (${name})`],
  );
  const MISSING: { value: TableOptions["missing"]; label: string }[] = [
    { value: undefined, label: "Report them" },
    { value: "NaN", label: "Read as NaN" },
    { value: 0, label: "Read as 0" },
    { value: "skip", label: "Skip empty rows" },
  ];

  /** The text of the experiment may hold a value that the menu does not list. */
  function including<Value>(listed: { value: Value; label: string }[], value: Value): typeof listed {
    return listed.some((option) => option.value === value)
      ? listed
      : [...listed, { value, label: String(value) }];
  }

  /** Choosing another file drops the format and the array, which applied to the old one. */
  function setFile(name: string): void {
    if (onfile) return onfile(name);
    workbench.rewrite((text) =>
      ["format", "array"].reduce(
        (edited, key) => setValue(edited, [...path, key], undefined),
        setValue(text, [...path, "file"], name),
      ),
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
<Field label="Read as">
  <Select
    label="File format"
    options={formats}
    value={options.format}
    onchange={(extension) => workbench.edit([...path, "format"], extension)}
  />
</Field>
{#if options.array !== undefined || ["npz", "safetensors", "exr", "json"].includes(format ?? "")}
  <Field label={format === "exr" ? "Layer" : "Array"} hint="The one to read, in a file that holds several">
    <TextField
      label="Array to read"
      placeholder="detect"
      value={options.array ?? ""}
      onchange={(name) => workbench.edit([...path, "array"], name || undefined)}
    />
  </Field>
{/if}
{#if format === "table" || format === "json"}
  <Disclosure label="Table format" summary={pruned(table) ? "set" : "detected"}>
    {#if format === "table"}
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
    {/if}
    <Field label="Columns" hint="Headings, or positions from 1, with commas between them">
      <TextField
        label="Columns"
        placeholder="all"
        value={table.columns?.join(", ") ?? ""}
        onchange={setColumns}
      />
    </Field>
    <Field label="Missing" hint="Empty cells, NA and null">
      <Select
        label="Missing values"
        options={including(MISSING, table.missing)}
        value={table.missing}
        onchange={(value) => set("missing", value)}
      />
    </Field>
    <Field label="Encoding">
      <Select
        label="Text encoding"
        options={including(choices(ENCODINGS), table.encoding)}
        value={table.encoding}
        onchange={(name) => set("encoding", name)}
      />
    </Field>
  </Disclosure>
{/if}
