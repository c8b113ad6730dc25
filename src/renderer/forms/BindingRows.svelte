<!-- What one binding receives: a buffer or a sampler's settings, or a list of them for an array of descriptors. -->
<script lang="ts">
  import Minus from "@lucide/svelte/icons/minus";
  import Plus from "@lucide/svelte/icons/plus";
  import { ADDRESS_MODES, descriptorsOf, FILTERS } from "../../experiment/bindings.ts";
  import type { BindingSpec, DescriptorSpec, GivenDescriptor } from "../../experiment/bindings.ts";
  import type { JsonPath } from "../../experiment/steps.ts";
  import type { BindingInfo } from "../../protocol/run.ts";
  import { workbench } from "../state/workbench.svelte.ts";
  import Button from "../widgets/Button.svelte";
  import Field from "../widgets/Field.svelte";
  import Select from "../widgets/Select.svelte";
  import BlockFields from "./BlockFields.svelte";
  import BufferSelect from "./BufferSelect.svelte";

  interface Props {
    slot: string;
    path: JsonPath;
    binding: BindingSpec | undefined;
    /** Absent until the kernel compiles, or if it has no such binding. */
    info: BindingInfo | undefined;
    /** As the source has it, for when the kernel has not been compiled. */
    sourceName: string | undefined;
  }
  type Parts = Omit<GivenDescriptor, "namePath">;

  const { slot, path, binding, info, sourceName }: Props = $props();

  const optionsOf = <Value extends string>(values: readonly Value[]): { value: Value; label: string }[] =>
    values.map((value) => ({ value, label: value[0]!.toUpperCase() + value.slice(1) }));

  const name = $derived((info ? info.name : sourceName) || slot);
  const given = $derived(descriptorsOf(binding));
  const isSampler = $derived(info?.type === "sampler");
  const isList = $derived(Array.isArray(binding) || info?.list !== undefined);
  const least = $derived(info?.list?.least ?? 1);
  const count = $derived(Math.max(given.length, least));
  const hint = $derived(
    [
      /^\d+:\d+$/.test(slot) ? `Set ${slot.replace(":", ", binding ")}` : "A variable in the device's memory",
      info?.noun && `${info.name || "it"} is ${info.noun}`,
      info?.reads && "read",
      info?.writes && "written",
    ]
      .filter(Boolean)
      .join(", "),
  );

  /** The shortest way to write it. */
  function spell({ buffer, filter, address }: Parts = {}): DescriptorSpec {
    return buffer !== undefined && !filter && !address ? buffer : { buffer, filter, address };
  }

  /** The whole binding, with one descriptor changed. */
  function changed(index: number, changes: Parts): BindingSpec {
    const all = Array.from({ length: count }, (_, at) =>
      spell({ ...given[at], ...(at === index && changes) }),
    );
    return isList ? all : all[0]!;
  }

  function resize(length: number): void {
    workbench.edit(
      path,
      Array.from({ length }, (_, index) => spell(given[index] ?? given.at(-1))),
    );
  }
</script>

{#snippet sampler(index: number, place: string)}
  <!-- With no settings of its own, a separate sampler takes its textures'. -->
  {@const { filter, address } = given[index] ?? {}}
  {@const inherits = isSampler && !filter && !address}
  <Select
    label="Filter for {place}"
    options={optionsOf(FILTERS)}
    value={inherits ? undefined : (filter ?? "nearest")}
    placeholder="Texture's"
    onchange={(filter) => workbench.edit(path, changed(index, { filter }))}
  />
  <Select
    label="Address mode for {place}"
    options={optionsOf(ADDRESS_MODES)}
    value={inherits ? undefined : (address ?? "clamp")}
    placeholder="Texture's"
    onchange={(address) => workbench.edit(path, changed(index, { address }))}
  />
{/snippet}

{#each { length: count }, index}
  {@const place = isList ? `${name}[${index}]` : name}
  {@const { buffer, filter, address } = given[index] ?? {}}
  <Field label={place} {hint} mono>
    {#if isSampler}
      {@render sampler(index, place)}
    {:else}
      <BufferSelect
        label="Buffer for {place}"
        {path}
        value={buffer}
        prefix="→"
        spell={(name) => changed(index, { buffer: name })}
      />
    {/if}
    {#if isList && index === count - 1}
      {#if count > least}
        <Button variant="quiet" icon={Minus} label="Remove {place}" onclick={() => resize(count - 1)} />
      {/if}
      {#if info?.list?.isOpen}
        <Button variant="quiet" icon={Plus} label="Add to {name}" onclick={() => resize(count + 1)} />
      {/if}
    {/if}
  </Field>
  {#if !isSampler && (info?.type === "combined" || info?.type === "texture" || filter || address)}
    <Field label="" hint="How {place} is sampled">{@render sampler(index, place)}</Field>
  {/if}
  {#if buffer !== undefined && info?.fields}<BlockFields {buffer} fields={info.fields} />{/if}
{/each}
