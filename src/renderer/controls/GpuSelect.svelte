<!-- Chooses whose compiler gives registers and assembly. -->
<script lang="ts">
  import { COMMON_GPUS } from "../../protocol/analysis.ts";
  import { gpuChoice } from "../state/gpu-choice.svelte.ts";
  import Select from "../widgets/Select.svelte";

  const options = [
    { value: undefined, label: "This device's driver" },
    ...Object.entries(COMMON_GPUS).map(([value, card]) => ({ value, label: `${card} (${value})` })),
  ];
</script>

<Select label="GPU to compile for" {options} bind:value={gpuChoice.name} />
