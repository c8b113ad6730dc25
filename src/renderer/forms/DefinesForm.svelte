<script lang="ts">
  import Plus from "@lucide/svelte/icons/plus";
  import X from "@lucide/svelte/icons/x";
  import type { JsonPath } from "../../experiment/steps.ts";
  import { DEFINE_NAME } from "../../protocol/source.ts";
  import type { Defines } from "../../protocol/source.ts";
  import { renameKey } from "../../experiment/json-edit.ts";
  import { workbench } from "../state/workbench.svelte.ts";
  import Button from "../widgets/Button.svelte";
  import Field from "../widgets/Field.svelte";
  import { parseNumber } from "../widgets/parse-number.ts";
  import TextField from "../widgets/TextField.svelte";
  import { checkName, unusedName } from "./buffer-edits.ts";

  const { path, defines = {} }: { path: JsonPath; defines: Defines | undefined } = $props();

  const names = $derived(Object.keys(defines));

  function parse(text: string): number | boolean | undefined {
    return text === "true" || text === "false" ? text === "true" : parseNumber(text);
  }

  function validateName(name: string): string | undefined {
    return DEFINE_NAME.test(name) ? checkName(name, names) : "Use letters, digits and underscores.";
  }
</script>

<Field label="Defines" hint="Constants for the kernel's compiler">
  <Button icon={Plus} onclick={() => workbench.edit([...path, unusedName("NAME", names)], 1)}>
    Add a define
  </Button>
</Field>
{#each names as name, index (index)}
  <div>
    <TextField
      label="Name of define {index + 1}"
      mono
      value={name}
      validate={validateName}
      onchange={(next) => workbench.rewrite((text) => renameKey(text, [...path, name], next))}
    />
    <TextField
      label="Value of {name}"
      value={String(defines[name])}
      validate={(text) => (parse(text) === undefined ? "Enter a number, true or false." : undefined)}
      onchange={(text) => workbench.edit([...path, name], parse(text))}
    />
    <Button
      variant="quiet"
      icon={X}
      label="Remove {name}"
      onclick={() => workbench.edit(names.length > 1 ? [...path, name] : path, undefined)}
    />
  </div>
{/each}

<style>
  div {
    display: grid;
    grid-template-columns: 3fr 2fr auto;
    gap: var(--space-1);
    padding: 2px 0;
  }
</style>
