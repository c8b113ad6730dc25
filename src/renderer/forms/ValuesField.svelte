<script lang="ts">
  import type { Scalar } from "../../experiment/fields.ts";
  import TextField from "../widgets/TextField.svelte";
  import { parseScalars } from "./scalars.ts";

  const {
    label,
    values,
    onchange,
  }: { label: string; values: unknown; onchange: (values: Scalar[]) => void } = $props();
</script>

<TextField
  {label}
  value={[values].flat(16).join(", ")}
  validate={(text) => (parseScalars(text) ? undefined : "Enter numbers, with commas or spaces between them.")}
  onchange={(text) => onchange(parseScalars(text) ?? [])}
/>
