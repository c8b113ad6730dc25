/**
 * A copy of a value that follows it a little later, and at most once in `delayMs`. What is costly or
 * distracting to redraw reads the copy. Call it during a component's initialisation, since it creates effects.
 */
export function trailing<Value>(read: () => Value, delayMs: number): { readonly current: Value } {
  let current = $state.raw(read());
  let timer: ReturnType<typeof setTimeout> | undefined;

  $effect(() => {
    if (read() === current) return;
    timer ??= setTimeout(() => {
      timer = undefined;
      current = read();
    }, delayMs);
  });
  $effect(() => () => clearTimeout(timer));

  return {
    get current(): Value {
      return current;
    },
  };
}
