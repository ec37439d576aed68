const MiB = 1024 * 1024;

/** A run that exceeds one of these stops with an error that names the place. docs/limits.md explains them. */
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
  /** In all tables of one `mmuInit`. */
  tableEntries: 1_000_000,
  tlbSets: 4096,
  segments: 16_384,
  outputBytes: 64 * MiB,
  debugConsoleLines: 20_000,
  historyBytes: 256 * MiB,
  /** One C file or header. */
  sourceBytes: 2 * MiB,
  /** The C files and headers of one program. */
  sourceFiles: 200,
  /**
   * For one run of the compiler or the linker. It is the processor's time, so other busy programs do not shorten it.
   */
  compileSeconds: 30,
  /** The memory that such a run may add to the process. */
  compilerBytes: 1024 * MiB,
  cCallDepth: 3000,
} as const;
