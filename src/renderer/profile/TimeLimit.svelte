<script lang="ts">
  import Select from "../widgets/Select.svelte";

  const OPTIONS = [1, 5, 15, 60].map((value) => ({ value, label: `up to ${value} s` }));

  let { seconds = $bindable() }: { seconds: number } = $props();
</script>

<Select label="Time limit" options={OPTIONS} bind:value={seconds} />
