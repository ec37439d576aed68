import type { SourcePlace } from '../../model/kernel-report';
import type { CodeFile } from '../../student-code/code-file';
import { placeOf } from '../core/places';

/** One thing that is wrong with what boot sets up. */
export interface Problem extends SourcePlace {
  readonly kind: string;
  readonly message: string;
  /** The calls that show it, each as a statement of a lab and with what it returned. */
  readonly calls?: readonly (readonly [statement: string, result: string])[];
  /** The statements of a lab that shows it. */
  readonly lab?: readonly string[];
}

export function startOfFunction(file: CodeFile, name: string): SourcePlace {
  const symbol = file.symbol(name);
  return symbol ? placeOf(file.siteOf(symbol.address), false) : {};
}
