<script lang="ts">
  import X from "@lucide/svelte/icons/x";
  import { renameKey, setValue } from "../../experiment/json-edit.ts";
  import type { PoolSpec } from "../../experiment/schema.ts";
  import { checkName } from "../actions/buffer-edits.ts";
  import { workbench } from "../state/workbench.svelte.ts";
  import Button from "../widgets/Button.svelte";
  import Checkbox from "../widgets/Checkbox.svelte";
  import Field from "../widgets/Field.svelte";
  import NumberField from "../widgets/NumberField.svelte";
  import TextField from "../widgets/TextField.svelte";
  import MemoryChoiceFields from "./MemoryChoiceFields.svelte";

  const { name, pool, names }: { name: string; pool: PoolSpec; names: readonly string[] } = $props();

  const SIZES = [
    { key: "blockSize", label: "Block size", unit: "bytes", min: 1, placeholder: "growing" },
    { key: "minBlocks", label: "At least", unit: "blocks", min: 0, placeholder: "0" },
    { key: "maxBlocks", label: "At most", unit: "blocks", min: 1, placeholder: "any" },
  ] as const;

  const change = (changes: PoolSpec): void => workbench.edit(["pools", name], { ...pool, ...changes });

  /** Renames the pool, or with no name removes it, for its buffers too. */
  function replace(next?: string): void {
    const users = Object.entries(workbench.experiment?.buffers ?? {}).filter(
      ([, { memory }]) => memory?.pool === name,
    );
    workbench.rewrite((text) => {
      const moved = users.reduce(
        (edited, [buffer]) => setValue(edited, ["buffers", buffer, "memory", "pool"], next),
        text,
      );
      if (next) return renameKey(moved, ["pools", name], next);
      return setValue(moved, names.length > 1 ? ["pools", name] : ["pools"], undefined);
    });
  }
</script>

<div role="group" aria-label="Pool {name}">
  <Field label="Name">
    <TextField
      label="Pool name"
      value={name}
      validate={(next) => checkName(next, names)}
      onchange={replace}
    />
  </Field>
  <Field label="Order">
    <Checkbox
      label="Linear"
      title="Each allocation goes after the last"
      checked={pool.algorithm === "linear"}
      onchange={(on) => change({ algorithm: on ? "linear" : undefined })}
    />
    <Button variant="quiet" icon={X} label="Remove {name}" onclick={() => replace()} />
  </Field>
  <MemoryChoiceFields choice={pool} onchange={change} />
  {#each SIZES as { key, ...field } (key)}
    <Field label={field.label}>
      <NumberField
        {...field}
        integer
        value={pool[key]}
        onchange={(value) => change({ [key]: value })}
        onclear={() => change({ [key]: undefined })}
      />
    </Field>
  {/each}
</div>

<style>
  div {
    display: grid;
    grid-template-columns: 1fr 1fr;
    column-gap: var(--space-4);
    margin-bottom: var(--space-2);
    padding: var(--space-2);
    border: 1px solid var(--border);
    border-radius: var(--radius);
  }
</style>
