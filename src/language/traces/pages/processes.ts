import { InputError, type Place } from '../../../base/input-error';
import { t } from '../../../base/messages';

export const PAGES_OF_A_PROCESS = 2 ** 40;
const MOST_PROCESSES = 2 ** 13;

/**
 * Gives each process its own range of page numbers, in the order in which they first appear. Every reader of a
 * file meets them in that order, so all can share one table, and checkpoints leave it out.
 */
export class Processes {
  private readonly firstPages = new Map<number | string, number>();
  private readonly names: string[] = [];

  constructor() {
    Object.freeze(this);
  }

  /** Undefined for a process that has not appeared yet. */
  firstPage(process: number | string): number | undefined {
    return this.firstPages.get(process);
  }

  /** The number that stands for this process's `page`. */
  pageOf(name: string, page: number, place: Place): number {
    if (page >= PAGES_OF_A_PROCESS) {
      throw new InputError(t('with processes, page numbers must be below 2^40; use a larger page size'), place);
    }
    const process = /^\d{1,15}$/.test(name) ? Number(name) : name.toUpperCase();
    const known = this.firstPage(process);
    if (known !== undefined) return known + page;
    if (this.names.length >= MOST_PROCESSES) {
      throw new InputError(t('a trace may have at most {0} {0|process|processes}', MOST_PROCESSES), place);
    }
    const first = this.names.length * PAGES_OF_A_PROCESS;
    this.firstPages.set(process, first);
    this.names.push(typeof process === 'number' ? `P${process}` : name.slice(0, 40));
    return first + page;
  }

  /** The reverse of `pageOf`. */
  ownerOf(page: number): [process: string, page: number] {
    return [this.names[Math.floor(page / PAGES_OF_A_PROCESS)] ?? '', page % PAGES_OF_A_PROCESS];
  }
}
