/** The first call after which a coremap's entries cannot be right, and the words that show it. */
import { t } from '../../base/messages';
import type { Address } from '../../machine/memory';
import type { FieldLayout } from '../../model/allocator-state';
import { type Entry, readField } from '../../student-code/coremap/free-table';
import { describeLink, type WatchedCoremap, type WrongTable } from '../../student-code/coremap/watched-coremap';
import { type BadWord, describeBadWord, type Flaw } from '../core/blame/flaw';
import { addressText, type CoremapTester } from './coremap-tester';
import type { Call, CoremapAttempt } from './sequence';

export async function firstFlaw(
  tester: CoremapTester,
  { sequence }: CoremapAttempt,
  callText: (call: Call) => string,
): Promise<Flaw | undefined> {
  let flaw: Flaw | undefined;
  tester.onReturn = (watched, { calls, violation }) => {
    const [call, breach] = [calls.at(-1), violation?.breach];
    if (flaw || !call) return;
    const words = [...(breach && 'table' in breach ? wrongNumbers(watched, breach) : []), ...wrongLinks(watched)];
    if (words[0]) flaw = { call: calls.length - 1, words, message: describeBadWord(callText(call), words[0]) };
  };
  try {
    await tester.attempt(sequence);
  } finally {
    tester.onReturn = undefined;
  }
  return flaw;
}

function badWord({ coremap }: WatchedCoremap, entry: Entry, field: FieldLayout, objection: string): BadWord {
  const name = t('{0} of the hole at {1}', field.name, addressText(coremap.region, entry.start));
  return {
    address: entry.record + field.offset,
    value: readField(coremap.machine.ram, entry.record, field),
    name,
    objection,
  };
}

function wrongNumbers(watched: WatchedCoremap, { table, expected }: WrongTable): BadWord[] {
  const { roots, region } = watched.coremap;
  const { shape } = roots[0] ?? {};
  return table.entries.flatMap((entry) => {
    const hole = expected.find(({ start }) => start === entry.start);
    if (!shape || hole?.size === entry.size) return [];
    return hole
      ? badWord(watched, entry, shape.size, t('{0} {0|byte is|bytes are} free there', hole.size))
      : badWord(watched, entry, shape.address, t('no hole begins at {0}', addressText(region, entry.start)));
  });
}

/** A wrong backward link, or a pointer to a freed entry, does no harm until a later call follows it. */
function wrongLinks(watched: WatchedCoremap): BadWord[] {
  const { coremap } = watched;
  const { ram, process } = coremap.machine;
  const { entries = [], badLink } = coremap.table() ?? {};
  const { next, prior } = coremap.roots[0]?.shape ?? {};
  if (watched.holes.length === 0 || !next) return [];
  if (badLink) return [{ ...badLink, name: t('a link of the free table'), objection: describeLink(badLink) }];
  const isFreed = (record: Address) => process.heap.blocks.at(record)?.freedAt !== undefined;
  const stale = coremap.roots.filter(({ holds, address }) => holds === 'pointer' && isFreed(ram.read32(address)));
  const backward = entries.flatMap(({ record }) => {
    const after = entries.find((entry) => entry.record === readField(ram, record, next));
    if (!prior || !after || readField(ram, after.record, prior) === record) return [];
    return badWord(watched, after, prior, t('that is not the entry whose {0} points to this one', next.name));
  });
  const objection = describeLink({ leadsTo: 'freed' });
  return [...backward, ...stale.map(({ name, address }) => ({ address, value: ram.read32(address), name, objection }))];
}
