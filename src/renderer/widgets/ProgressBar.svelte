<script lang="ts">
  /** Without a `fraction` it shows only that work is going on. */
  const { label, fraction, width = "120px" }: { label: string; fraction?: number; width?: string } = $props();

  const percent = $derived(fraction === undefined ? undefined : Math.round(fraction * 100));
</script>

<div class="track" role="progressbar" aria-label={label} aria-valuenow={percent} style:width>
  <div class="fill" class:unknown={percent === undefined} style:width="{percent ?? 30}%"></div>
</div>

<style>
  .track {
    flex: none;
    height: 4px;
    overflow: hidden;
    border-radius: 2px;
    background: var(--surface-active);
  }

  .fill {
    height: 100%;
    border-radius: 2px;
    background: var(--accent);
  }

  /* The animation has few frames, since smooth motion would compete with the kernel for the GPU. */
  .unknown {
    animation: sweep 1.4s steps(12) infinite;
  }

  @keyframes sweep {
    from {
      translate: -100%;
    }
    to {
      translate: 340%;
    }
  }
</style>
