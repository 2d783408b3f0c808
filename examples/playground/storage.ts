// What the user has entered outlasts a reload, and goes with the tab.

export function kept<Value>(name: string): Value | undefined {
  try {
    return JSON.parse(sessionStorage.getItem(name) ?? "");
  } catch {
    return undefined;
  }
}

/** Where storage is full or forbidden, nothing older may come back in its place. */
export function keep(name: string, value: unknown): void {
  try {
    sessionStorage.removeItem(name);
    sessionStorage.setItem(name, JSON.stringify(value));
  } catch {
    // The page works without.
  }
}
