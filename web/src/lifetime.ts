/** Whether a port or a timer keeps a Node.js process alive. In a browser this does nothing. */
export function keepAlive(handle: unknown, alive: boolean): void {
  (handle as Record<string, () => void> | undefined)?.[alive ? "ref" : "unref"]?.();
}
