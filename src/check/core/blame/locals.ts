import { locate } from '../../../debug-info/location';
import type { Address } from '../../../machine/memory';
import type { CodeFrame } from '../../../student-code/position';
import type { TraceableMachine } from '../../../student-code/tracing';

export interface Local {
  readonly name: string;
  /** The line of its declaration. */
  readonly line: number | undefined;
}

/** The variable of the running function that holds `address`. Undefined for the compiler's own values. */
export function localAt(
  { file: { debugInfo }, position }: TraceableMachine,
  at: Address,
  address: Address,
): Local | undefined {
  const [frame] = position.frames() as readonly CodeFrame[];
  if (!frame) return undefined;
  const activation = { address: at, owner: debugInfo.functionAt(at)?.entry, base: frame.base };
  return position.memory.decode((memory) =>
    debugInfo.scopesAt(at)[0]?.locals.find(({ entry, type }) => {
      const place = locate(entry, activation, memory);
      return place.kind === 'memory' && address >= place.address && address < place.address + type.size;
    }),
  ) as Local | undefined;
}
