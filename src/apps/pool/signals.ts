const watched = new WeakMap<AbortSignal, { listeners: Set<() => void>; tellAll(): void }>();

/** Calls `listener` on abort, until the result is called. Calls share one real listener, as Node warns of more than ten. */
export function onAbort(signal: AbortSignal, listener: () => void): () => void {
  let watch = watched.get(signal);
  if (!watch) {
    const listeners = new Set<() => void>();
    watch = {
      listeners,
      tellAll() {
        // The last first, so that stopping a running call does not start a waiting one.
        for (const each of [...listeners].reverse()) each();
      },
    };
    watched.set(signal, watch);
  }
  const { listeners, tellAll } = watch;
  if (listeners.size === 0) signal.addEventListener("abort", tellAll);
  listeners.add(listener);
  return () => {
    if (listeners.delete(listener) && listeners.size === 0) signal.removeEventListener("abort", tellAll);
  };
}
