<script lang="ts">
  import { formatAxisValue, withValues } from "../../experiment/sweep-text.ts";
  import type { SweepAxis } from "../../experiment/sweep.ts";
  import TextField from "../widgets/TextField.svelte";

  interface Props {
    label: string;
    axis: SweepAxis;
    onchange: (axis: SweepAxis) => void;
    /** How many values there must be. */
    count?: number;
    width?: string;
  }

  const { label, axis, onchange, count, width = "100%" }: Props = $props();

  function validate(text: string): string | undefined {
    try {
      const { length } = withValues(axis, text).values;
      return count === undefined || length === count
        ? undefined
        : `Enter ${count === 1 ? "one value" : `${count} values`}.`;
    } catch (error) {
      return (error as Error).message;
    }
  }
</script>

<TextField
  {label}
  {width}
  {validate}
  value={axis.values.map(formatAxisValue).join(", ")}
  onchange={(text) => onchange(withValues(axis, text))}
/>
