<!--
  The buffer as a table that can be searched and edited. Only the rows in view are fetched, however many there are.
-->
<script lang="ts">
  import type { ShownBuffer } from "../../state/viewer/shown-buffer.ts";
  import Segmented from "../../widgets/Segmented.svelte";
  import Toolbar from "../../widgets/Toolbar.svelte";
  import GoTo from "./GoTo.svelte";
  import Grid from "./Grid.svelte";
  import Search from "./Search.svelte";

  const { shown }: { shown: ShownBuffer } = $props();

  const RADIXES = [
    { value: "decimal", label: "Dec" },
    { value: "hexadecimal", label: "Hex" },
    { value: "binary", label: "Bin" },
  ] as const;
</script>

<Toolbar label="Table">
  <GoTo {shown} />
  <Search {shown} />
  <Segmented
    label="Number base"
    options={RADIXES}
    value={shown.settings.radix}
    onchange={(radix) => (shown.settings.radix = radix)}
  />
</Toolbar>
<Grid {shown} />
