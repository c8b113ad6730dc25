<script lang="ts"></script>

<span role="img" aria-label="unsaved" title="Unsaved changes"></span>

<style>
  span {
    flex: none;
    width: 6px;
    height: 6px;
    border-radius: 50%;
    background: var(--accent);
  }
</style>
