<script lang="ts">
  import type { Scalar } from "../../experiment/fields.ts";
  import TextField from "../widgets/TextField.svelte";
  import { parseScalar } from "./scalars.ts";

  const { label, value, onchange }: { label: string; value: Scalar; onchange: (value: Scalar) => void } =
    $props();
</script>

<TextField
  {label}
  value={String(value)}
  validate={(text) =>
    parseScalar(text) === undefined ? "Enter a number, such as 2.5, 0xff or NaN." : undefined}
  onchange={(text) => onchange(parseScalar(text) ?? value)}
/>
