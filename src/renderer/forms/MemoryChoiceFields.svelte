<!-- The memory usage and memory type, which buffers and pools both have. -->
<script lang="ts">
  import type { MemoryUsage, Placement } from "../../protocol/memory.ts";
  import { workbench } from "../state/workbench.svelte.ts";
  import Field from "../widgets/Field.svelte";
  import Select from "../widgets/Select.svelte";
  import type { Option } from "../widgets/types.ts";

  type Choice = Pick<Placement, "usage" | "type">;

  const { choice, onchange }: { choice: Choice; onchange: (changes: Choice) => void } = $props();

  const USAGES: Option<MemoryUsage>[] = [
    { value: "auto", label: "Automatic" },
    { value: "device", label: "Device only" },
    { value: "upload", label: "Upload" },
    { value: "readback", label: "Readback" },
  ];

  const types = $derived([
    { value: undefined, label: "Best for the usage" },
    ...(workbench.device?.memoryTypes ?? []).map(({ index, heap }) => ({
      value: index,
      label: `Type ${index}, heap ${heap}`,
    })),
  ]);
</script>

<Field label="Usage">
  <Select
    label="Memory usage"
    options={USAGES}
    value={choice.usage ?? "auto"}
    onchange={(usage) => onchange({ usage: usage === "auto" ? undefined : usage })}
  />
</Field>
<Field label="Type">
  <Select
    label="Memory type"
    options={types}
    value={choice.type}
    placeholder="Type {choice.type} (absent here)"
    onchange={(type) => onchange({ type })}
  />
</Field>
