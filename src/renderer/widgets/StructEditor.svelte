<!-- A struct's declaration and layout rules, with where each field lands. Only a valid struct is passed on. -->
<script lang="ts">
  import {
    layoutOf,
    STRUCT_RULES,
    type ElementLayout,
    type StructType,
  } from "../../experiment/data/element-type.ts";
  import { DataError } from "../../experiment/data/errors.ts";
  import { NUMBER_FORMATS } from "../../experiment/data/number-types.ts";
  import { formatPlural } from "../../protocol/format.ts";
  import Select from "./Select.svelte";

  const { type, onchange }: { type: StructType; onchange: (type: StructType) => void } = $props();

  const RULES = STRUCT_RULES.map((value) => ({ value, label: value === "c" ? "C" : value }));
  const id = $props.id();
  let draft = $derived(type);

  const outcome = $derived.by((): ElementLayout | DataError => {
    try {
      return layoutOf(draft);
    } catch (error) {
      if (error instanceof DataError) return error;
      throw error;
    }
  });

  function padding({ stride, fields }: ElementLayout): number {
    return fields.reduce((rest, field) => rest - NUMBER_FORMATS[field.type].bytes, stride);
  }

  function commit(changes: Partial<StructType> = {}): void {
    draft = { ...draft, ...changes };
    if (!(outcome instanceof DataError)) onchange(draft);
  }
</script>

<div class="editor">
  <textarea
    class="control mono"
    aria-label="Struct fields"
    aria-describedby={id}
    aria-invalid={outcome instanceof DataError}
    rows="4"
    spellcheck="false"
    placeholder="vec3 position; float mass;"
    value={draft.struct}
    oninput={(event) => (draft = { ...draft, struct: event.currentTarget.value })}
    onchange={() => commit()}></textarea>
  <div class="line">
    <Select
      label="Layout rules"
      options={RULES}
      value={draft.layout ?? "c"}
      onchange={(layout) => commit({ layout })}
    />
    {#if !(outcome instanceof DataError)}
      <span {id} class="muted">{formatPlural(outcome.stride, "byte")}, {padding(outcome)} of padding</span>
    {/if}
  </div>
  {#if outcome instanceof DataError}
    <p {id} class="problem" role="alert">{outcome.message}{outcome.help ? `. Help: ${outcome.help}.` : ""}</p>
  {:else}
    <!-- svelte-ignore a11y_no_noninteractive_tabindex -->
    <div class="fields" role="region" aria-label="Field offsets" tabindex="0">
      <table class="data-table">
        <thead><tr><th>Field</th><th>Type</th><th class="number">Byte</th></tr></thead>
        <tbody class="mono">
          {#each outcome.fields as field (field.name)}
            <tr><td>{field.name}</td><td>{field.type}</td><td class="number">{field.offset}</td></tr>
          {/each}
        </tbody>
      </table>
    </div>
  {/if}
</div>

<style>
  .editor {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: var(--space-2);
    width: 100%;
    padding-block: var(--space-1) var(--space-2);
  }

  textarea {
    height: auto;
    padding-block: var(--space-1);
    resize: vertical;
  }

  .line {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    gap: var(--space-2);
  }

  .problem {
    color: var(--error);
  }

  .fields {
    max-height: 170px;
    overflow: auto;
  }

  .fields thead th {
    background: var(--surface-chrome);
  }
</style>
