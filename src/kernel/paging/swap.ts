import { byteSize } from '../../base/format';
import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import { SAVE, type Saveable, type Saved } from '../../machine/checkpoint';
import { PAGE_SIZE } from '../../machine/memory';

const SWAP_BYTES = 512 * 1024 * 1024;
const ZEROS = new Uint8Array(PAGE_SIZE);

/**
 * The contents of evicted pages, by page number. A copy stays when its page is loaded again, so a clean victim
 * need not be written. Copies are replaced and never changed, so checkpoints share them.
 */
export class Swap implements Saveable {
  private copies = new Map<number, Uint8Array>();

  has(page: number): boolean {
    return this.copies.has(page);
  }

  /** A page that was never written here is all zeros. */
  read(page: number): Uint8Array {
    return this.copies.get(page) ?? ZEROS;
  }

  matches(page: number, bytes: Uint8Array): boolean {
    const copy = this.read(page);
    for (let offset = 0; offset < PAGE_SIZE; offset++) if (copy[offset] !== bytes[offset]) return false;
    return true;
  }

  write(page: number, bytes: Uint8Array): void {
    if (!this.has(page) && this.copies.size * PAGE_SIZE >= SWAP_BYTES) {
      throw new InputError(t('swap is full: it holds at most {0}', byteSize(SWAP_BYTES)));
    }
    this.copies.set(page, bytes);
  }

  drop(page: number): void {
    this.copies.delete(page);
  }

  pages(): number[] {
    return [...Uint32Array.from(this.copies.keys()).sort()];
  }

  [SAVE](): Saved {
    const pages = [...this.copies.keys()];
    const pieces = [...this.copies.values()];
    return {
      bytes: pages.length * 16,
      shared: { pieces, bytesEach: PAGE_SIZE },
      restore: () => (this.copies = new Map(pages.map((page, index) => [page, pieces[index] ?? ZEROS]))),
    };
  }
}
