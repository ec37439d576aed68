const MiB = 1024 * 1024;

/** Past any of these, the run is refused with its place. docs/limits.md explains them. */
export const LIMITS = {
  labFileBytes: 4 * MiB,
  nesting: 100,
  /** Operators, calls and indexes chained in one expression. */
  expressionLength: 1000,
  callDepth: 10_000,
  listLength: 4_000_000,
  stringLength: 4 * MiB,
  /** What a lab's lists, strings and scopes may hold together. */
  labMemoryBytes: 256 * MiB,
  ramBytes: 2048 * MiB,
  /** Blocks that one allocator may have live at once. */
  liveBlocks: 2_000_000,
  outputBytes: 64 * MiB,
  debugConsoleLines: 20_000,
  historyBytes: 256 * MiB,
} as const;
