/** If `mm_init` leaves the heap misaligned, that shows only in `mm_malloc`, whose own lines are correct. */
import { hex } from '../../base/format';
import { t } from '../../base/messages';
import type { Address } from '../../machine/memory';
import type { Suspect } from '../../model/kernel-report';
import type { MallocTester } from './malloc-tester';
import type { MallocAttempt } from './sequence';

/** The line of `mm_init` that misaligns the end of the heap by the same amount as the first payload. */
export async function unevenStart(
  tester: MallocTester,
  { calls, violation }: MallocAttempt,
): Promise<(Suspect & { call: number }) | undefined> {
  const {
    machine,
    functions: { alignment },
  } = tester;
  if (violation?.kind !== 'misaligned' || calls.length !== 2) return undefined;
  const excess = (calls[1]?.result ?? 0) % alignment;
  let running: Address = 0;
  let culprit: { at: Address; end: Address } | undefined;
  const look = (at: Address): void => {
    const end = machine.process.break;
    culprit = end % alignment === excess ? (culprit ?? { at: running, end }) : undefined;
    running = at;
  };
  machine.tracer = { line: look, enter: look, leave: look };
  try {
    await tester.attemptOnce([]);
  } finally {
    machine.tracer = undefined;
  }
  if (!culprit) return undefined;
  const { file, line, function: name } = machine.file.siteOf(culprit.at);
  const why = t(
    'This line leaves the end of the heap at {0}. That address and the payload have the same offset from a multiple of {1}.',
    hex(culprit.end),
    alignment,
  );
  return file === undefined || line === undefined ? undefined : { file, line, function: name, why, call: 0 };
}
