<script lang="ts">
  import CircleCheck from "@lucide/svelte/icons/circle-check";
  import CircleX from "@lucide/svelte/icons/circle-x";
  import Info from "@lucide/svelte/icons/info";
  import TriangleAlert from "@lucide/svelte/icons/triangle-alert";

  const ICONS = { good: CircleCheck, error: CircleX, warning: TriangleAlert, note: Info };

  const { tone }: { tone: keyof typeof ICONS } = $props();
  const Glyph = $derived(ICONS[tone]);
</script>

<Glyph size={14} color="var(--{tone === 'note' ? 'series-2' : tone})" role="img" aria-label={tone} />
