<script lang="ts">
  import Plus from "@lucide/svelte/icons/plus";
  import X from "@lucide/svelte/icons/x";
  import { unusedName } from "../../common/unused-name.ts";
  import { DEFINE_NAME, DEFINE_TEXT, isConstantId } from "../../experiment/defines.ts";
  import { renameKey } from "../../experiment/json-edit.ts";
  import type { JsonPath } from "../../experiment/steps.ts";
  import type { Defines } from "../../protocol/source.ts";
  import { checkName } from "../actions/buffer-edits.ts";
  import { workbench } from "../state/workbench.svelte.ts";
  import Button from "../widgets/Button.svelte";
  import Field from "../widgets/Field.svelte";
  import { parseNumber } from "../widgets/parse-number.ts";
  import TextField from "../widgets/TextField.svelte";

  const { path, defines = {} }: { path: JsonPath; defines: Defines | undefined } = $props();

  const names = $derived(Object.keys(defines));

  function parse(text: string): Defines[string] | undefined {
    if (text === "true" || text === "false") return text === "true";
    const number = parseNumber(text);
    // An integer too long for a number keeps its digits as text.
    const isExact = number !== undefined && Math.abs(number) <= Number.MAX_SAFE_INTEGER;
    return !isExact && DEFINE_TEXT.test(text) ? text : number;
  }

  function validateName(name: string): string | undefined {
    if (!DEFINE_NAME.test(name)) return "Use letters, digits and underscores, or a constant's id.";
    return isConstantId(name) && !names.includes(name) ? undefined : checkName(name, names);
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
      validate={(text) =>
        parse(text) === undefined ? "Enter a number, true, false, a name or a type." : undefined}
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
