import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import { BUILTINS } from '../../language/catalogue';
import type { Builtin } from '../../language/catalogue/declaration';
import type { Cursor } from '../../language/traces/cursor';
import type { Warning } from '../../language/traces/malloc-reader';
import type { Script } from './script';

/** What the scripts of all the trace formats add to `Script`. */
export interface TraceScript extends Script {
  readonly cursor: Cursor;
  /** The figures of the run so far, as `--json` gives them. */
  summary(): Readonly<Record<string, unknown>>;
  /** Reads past the next operation without carrying it out, and gives its line. */
  skip(): number | undefined;
  readonly memoryError?: true;
}

export type Warn = (warning: Warning & { readonly memoryError?: true }) => void;

/** How a file was read. The last three are a page trace's. */
export interface Reading {
  readonly form: string;
  readonly description: string;
  readonly columns?: readonly string[];
  readonly radix?: number;
  readonly pageSize?: number;
}

/** Refuses an empty trace, because its figures would look like a real result. */
export function requireOperations(count: number): void {
  if (count > 0) return;
  throw new InputError(t('this file has no operations to run'), { line: 1, column: 1 });
}

/** The declaration of a built-in that a script's operations stand for. */
export function builtin(name: string): Builtin {
  const declaration = BUILTINS.get(name);
  if (!declaration) throw new Error(`${name} is not in the catalogue`);
  return declaration;
}
