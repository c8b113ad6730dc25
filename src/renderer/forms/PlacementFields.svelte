<!-- Where in the device's memory a buffer lives. -->
<script lang="ts">
  import type { MemoryFlag, Placement } from "../../protocol/memory.ts";
  import { runner } from "../state/runner.svelte.ts";
  import { workbench } from "../state/workbench.svelte.ts";
  import Checkbox from "../widgets/Checkbox.svelte";
  import Field from "../widgets/Field.svelte";
  import NumberField from "../widgets/NumberField.svelte";
  import Select from "../widgets/Select.svelte";
  import MemoryChoiceFields from "./MemoryChoiceFields.svelte";
  import { pruned } from "./scalars.ts";

  const { name, placement = {} }: { name: string; placement: Placement | undefined } = $props();

  const FLAGS: Record<MemoryFlag, string> = {
    "device-local": "Local",
    "host-visible": "Visible",
    "host-coherent": "Coherent",
    "host-cached": "Cached",
  };
  const STANCES = ["required", "preferred", "unwanted"] as const;
  const stances = [
    { value: undefined, label: "either way" },
    ...STANCES.map((value) => ({ value, label: value })),
  ];

  const pools = $derived(
    new Set([undefined, ...Object.keys(workbench.experiment?.pools ?? {}), placement.pool]),
  );
  const reason = $derived(runner.result?.buffers.find((buffer) => buffer.name === name)?.memoryReason);

  const change = (changes: Placement): void =>
    workbench.edit(["buffers", name, "memory"], pruned({ ...placement, ...changes }));

  function setStance(flag: MemoryFlag, chosen: string | undefined): void {
    const lists = STANCES.map((stance) => {
      const flags = [
        ...(placement[stance] ?? []).filter((other) => other !== flag),
        ...(stance === chosen ? [flag] : []),
      ];
      return [stance, flags.length > 0 ? flags : undefined] as const;
    });
    change(Object.fromEntries(lists));
  }
</script>

<MemoryChoiceFields choice={placement} onchange={change} />
<Field label="Type mask" hint="A bit for each memory type that may be used, such as 0x5">
  <NumberField
    label="Memory type mask"
    placeholder="any"
    integer
    min={1}
    value={placement.typeMask}
    onchange={(typeMask) => change({ typeMask })}
    onclear={() => change({ typeMask: undefined })}
  />
</Field>
{#each Object.entries(FLAGS) as [MemoryFlag, string][] as [flag, label] (flag)}
  <Field {label} hint={flag}>
    <Select
      label="Memory that is {flag}"
      options={stances}
      value={STANCES.find((stance) => placement[stance]?.includes(flag))}
      onchange={(stance) => setStance(flag, stance)}
    />
  </Field>
{/each}
<Field label="Pool" hint="Pools are made in the experiment's settings">
  <Select
    label="Pool"
    options={[...pools].map((pool) => ({ value: pool, label: pool ?? "None" }))}
    value={placement.pool}
    onchange={(pool) => change({ pool })}
  />
</Field>
<Field label="Block">
  <Checkbox
    label="Dedicated"
    title="Give the buffer a device allocation of its own"
    checked={placement.dedicated ?? false}
    onchange={(on) => change({ dedicated: on || undefined })}
  />
</Field>
{#if reason}<p class="muted">{reason}</p>{/if}
