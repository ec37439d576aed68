/** One run of clang or of the linker. It sees these files and clang's own headers, and nothing else. */
export interface ToolRun {
  readonly args: readonly string[];
  /** By absolute path, with `/`. */
  readonly files: Readonly<Record<string, Uint8Array | string>>;
}

export interface ToolResult {
  /** What the tool wrote to `OUTPUT`; undefined if it failed. */
  readonly output: Uint8Array | undefined;
  readonly messages: string;
}

export const OUTPUT = 'output';
