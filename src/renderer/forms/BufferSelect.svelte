<!-- Binds a buffer, or makes a new one and binds that. -->
<script lang="ts">
  import { unusedName } from "../../common/unused-name.ts";
  import { setValue } from "../../experiment/json-edit.ts";
  import type { JsonPath } from "../../experiment/steps.ts";
  import { blankBuffer, bufferNames } from "../actions/buffer-edits.ts";
  import { workbench } from "../state/workbench.svelte.ts";
  import Select from "../widgets/Select.svelte";

  interface Props {
    label: string;
    path: JsonPath;
    value: string | undefined;
    /** Written before each name, to say how the kernel reaches the buffer. */
    prefix: string;
    /** What to write at `path` for a buffer. Its name by default. */
    spell?: (name: string) => unknown;
  }

  const { label, path, value, prefix, spell = String }: Props = $props();

  const options = $derived([
    ...bufferNames().map((name) => ({ value: name, label: `${prefix} ${name}` })),
    { value: null, label: "New buffer" },
  ]);

  function bind(chosen: string | null): void {
    if (chosen !== null) return workbench.edit(path, spell(chosen));
    const name = unusedName("buffer", bufferNames());
    workbench.rewrite((text) =>
      setValue(setValue(text, ["buffers", name], blankBuffer()), path, spell(name)),
    );
    workbench.bufferName = name;
  }
</script>

<Select {label} {options} {value} onchange={bind} placeholder={value ? `${value} (missing)` : "Not bound"} />
