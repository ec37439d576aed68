import { InputError } from '../../base/input-error';
import { LIMITS } from '../../base/limits';
import { t } from '../../base/messages';
import { ACCESSED, WRITABLE, entriesAt, lastLevel, withFlags, withoutFlags } from '../../translation/scheme';
import { SparseTables } from '../../translation/sparse-tables';
import { frameLimit, writerFor } from '../../translation/textbook-scheme';
import { invalid, requireWithin } from './checks';

/** The tables of a textbook's problem, as the lab and the handler of page faults fill them in. */
export class ProblemTables extends SparseTables {
  /** A page stays read-only while it has no entry. */
  readonly readOnly = new Set<number>();
  /** For each frame that the lab has put a table in, the entry that was made to point at it. */
  private readonly pointers = new Map<number, { readonly level: number; readonly key: number }>();

  enterPage(page: number, frame: number, flags: number): void {
    this.map(lastLevel(this.scheme), page, frame, flags | (this.readOnly.has(page) ? 0 : WRITABLE));
  }

  removePage(page: number): void {
    this.write({ level: lastLevel(this.scheme), key: page }, 0);
  }

  setUseBit(page: number, used: boolean): void {
    const level = lastLevel(this.scheme);
    const entry = this.entry(level, page);
    this.write({ level, key: page }, used ? withFlags(entry, ACCESSED) : withoutFlags(entry, ACCESSED));
  }

  /** Puts the table that these indexes lead to in `frame`. Returns the entry that points at it. */
  placeTable(indexes: readonly number[], frame: number): { level: number; key: number } {
    const { scheme } = this;
    const level = indexes.length - 1;
    if (lastLevel(scheme) === 0)
      throw invalid(t('this scheme has only one table; the option root of mmuInit says where it lies'));
    if (level < 0 || level >= lastLevel(scheme))
      throw invalid(
        t('the list indexes must lead to a table, so it needs from 1 to {0} {0|item|items}', lastLevel(scheme)),
      );
    const key = indexes.reduce((above, index, at) => {
      requireWithin(`indexes[${at}]`, index, 0, entriesAt(scheme, at) - 1);
      return above * entriesAt(scheme, at) + index;
    }, 0);
    this.requireFrame(frame);
    const other = this.pointers.get(frame);
    if (other && (other.level !== level || other.key !== key) && this.frameOf(other.level, other.key) === frame)
      throw invalid(t('frame {0} holds another table already', writerFor(scheme)(frame)));
    this.requireRoom();
    const pointer = Object.freeze({ level, key });
    this.pointers.set(frame, pointer);
    this.map(level, key, frame, WRITABLE);
    return pointer;
  }

  requireFrame(frame: number): void {
    requireWithin('frame', frame, 0, frameLimit(this.scheme) - 1, writerFor(this.scheme));
  }

  requireRoom(): void {
    if (this.size < LIMITS.tableEntries) return;
    throw new InputError(t('the tables of one MMU may hold at most {0} {0|entry|entries}', LIMITS.tableEntries));
  }
}
