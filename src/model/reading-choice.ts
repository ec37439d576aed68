/** One way to read a trace, as `run --preview --json` lists them. */
export interface ReadingChoice {
  readonly description: string;
  /** The options that choose it. */
  readonly options: {
    readonly columns?: readonly string[];
    readonly radix?: number;
    readonly pageSize?: number;
    readonly frames?: number;
  };
  /** Why it is likely. Absent for the reading that is used when none is chosen. */
  readonly message?: string;
  /** The preview's page size is only an example, since the file does not tell it. */
  readonly guessesPageSize?: true;
  /** The pages of its first references. */
  readonly first: readonly string[];
  /** Why even those cannot be read this way. */
  readonly error?: string;
}
