import { describe, expect, test } from 'vitest';
import { pagedLab, passes, problemsOf } from '../support/paged';

const TWO_PAGES = 'let p = allocatePages(KERNEL, 2); let q = p + PAGE_SIZE\n';
const holds = (text, boot) => passes(TWO_PAGES + text, boot);

describe('the walk', () => {
  test('a read sets A in both entries, and a write through the cached entry sets D in the PTE alone', async () => {
    await holds(`expect [pde(p), pte(p)] == [0x101007, 0x200007]
      read8(p)
      expect [pde(p), pte(p)] == [0x101027, 0x200027]
      write8(p, 1)
      expect [pde(p), pte(p), pte(q), pagingStats().tlbHits] == [0x101027, 0x200067, 0x201007, 1]`);
  });

  test('PDE 0 shows the kernel pages again, until they are released', async () => {
    await holds(`write32(p, 42)
      expect read32(0x100000) == 42
      write32(0xB8000, 7)
      expect read32(0xC00B8000) == 7
      releasePages(KERNEL, p, 2)
      expect error "page-fault" { read32(0x100000) }`);
  });

  test('under PDE 1023 the PDEs act as PTEs', async () => {
    await holds(`expect read32(toPDE(0xFFC00000)) == 0x100027
      write32(toPTE(q), pte(p))
      expect [pde(p), vaddr2paddr(q + 5), vaddr2paddr(toPTE(p))] == [0x101067, 0x200005, 0x101400]`);
  });

  test('a 4 MiB page gets its A and D in the PDE, and one invlpg drops all of it', async () => {
    await holds(`write32(toPDE(0x40000000), 0x83)
      write32(0x40200004, 9); read8(0x40000000)
      expect [read32(p + 4), pde(0x40000000), pte(0x40000000), vaddr2paddr(0x403FFFFF)] == [9, 0xE3, 0, 0x3FFFFF]
      write32(toPDE(0x40000000), 0)
      expect read32(0x40200004) == 9
      invlpg(0x40000000)
      expect error "page-fault" { read32(0x40200004) }`);
  });

  test('bits 20 to 13 of a 4 MiB page lead outside RAM, and bit 12 is no part of the address', async () => {
    await holds(`write32(toPDE(0x40000000), 0x2083); write32(toPDE(0x40400000), 0x1083); write8(0x40200000, 7)
      expect [vaddr2paddr(0x40000005), vaddr2paddr(0x40400005), read8(0x40200000), read8(p)] == [0x100000005, 5, 0, 0]`);
  });

  test('with CR4.PSE clear, a PDE with PS points at a table', async () => {
    const text = `write32(p + 4, 0x201007); write8(q, 9); write32(toPDE(0x40000000), 0x200083)
      expect [read8(0x40001000), pte(0x40001000)] == [9, 0x201027]`;
    const { snapshot } = await holds(text, 'pse: false');
    expect(snapshot.pageTables.directory.find(({ index }) => index === 256).table[1]).toBe(0x201027);
    expect(await problemsOf('write32(toPDE(0x40000000), 0x400083); read8(0x40000000)', 'pse: false')).toEqual([
      expect.stringContaining('that PDE has PS set, but CR4.PSE is clear'),
    ]);
  });

  test("each of the outline's variables has its own value, and keeps it", async () => {
    const { decisions } = await pagedLab('read8(0xC0001004)', '', { explain: true });
    expect(decisions.map(({ kind, variables: { pde, entry } }) => [kind, pde, entry])).toEqual([
      ['tlb-miss', undefined, 0],
      ['pde', 0x101007, 0],
      ['pte', 0x101007, 0x1007],
      ['accessed', 0x101007, 0x1027],
      ['done', 0x101007, 0x1027],
    ]);
  });

  test('a word that straddles two pages is split between their frames', async () => {
    await holds(`write32(toPTE(p), 0x201007); write32(toPTE(q), 0x200007)
      write32(toPDE(0x40000000), 0x83)
      expect error "page-fault" { write32(q + 4094, 1) }
      expect pte(q) == 0x200007
      let before = pagingStats().references
      write32(q - 2, 0x11223344)
      expect pagingStats().references == before + 2
      expect [read16(0x40201FFE), read16(0x40200000), read32(q - 2)] == [0x3344, 0x1122, 0x11223344]`);
  });

  test.each([
    ['read8(0x40000000)', 'cannot read from 0x40000000: PDE 256 is not present'],
    [
      'write32(toPTE(p), 0x200005)\nread8(p)\nwrite8(p, 1)',
      'cannot write to 0xc0100000: R/W is clear in PTE 256 under PDE 768',
    ],
    ['write32(toPDE(p), 0x101005)\nread8(p)\nwrite8(p, 1)', 'cannot write to 0xc0100000: R/W is clear in PDE 768'],
    [
      'write32(toPTE(p), 0x200005)\nread8(p)\nwrite32(toPTE(p), 0x200007)\nwrite8(p, 1)\nwrite8(p, 1)',
      'cannot write to 0xc0100000: a stale TLB entry still had the page as read-only; use invlpg after changing a PTE',
    ],
    [
      'memset(p, 1, 9000)',
      'cannot write to 0xc0102000: PTE 258 under PDE 768 is not present; the address lies just past 0xc0100000 (2 pages, allocated at line 2)',
    ],
    [
      'releasePages(KERNEL, p, 2)\nread8(q)',
      'cannot read from 0xc0101000: PTE 257 under PDE 768 is not present, because 0xc0100000 (2 pages, allocated at line 2) was freed at line 3',
    ],
    [
      'read8(allocatePhysicalPages(USER, 1))',
      'cannot read from 0x4070000: PDE 16 is not present; 0x4070000 (1 page, allocated at line 3) is a physical address, and pointers are virtual',
    ],
    [
      'write32(toPDE(0x40000000), 0x200083)\nread8(0x40000000)',
      'cannot read from 0x40000000: PDE 256 is 0x200083, a 4 MiB page with the reserved bit 21 set; such a page must begin at a multiple of 4 MiB',
    ],
    ['read32(0xFFFFFFFE)', 'cannot read from 0xfffffffe: the access does not lie within the 32-bit address space'],
    ['read8(-1)', 'cannot read from -0x1: the access does not lie within the 32-bit address space'],
  ])('refuses %s', async (text, message) => {
    expect(await problemsOf(TWO_PAGES + text)).toEqual([`page-fault: ${message}`]);
  });

  test('Step Into shows the walk of a refused access too', async () => {
    const { decisions } = await pagedLab('read8(0xC0100000)', '', { explain: true });
    expect(decisions.map(({ kind }) => kind)).toEqual(['tlb-miss', 'pde', 'pte-absent']);
  });
});

describe('the TLB', () => {
  const EDITED = 'write8(p, 1); write8(q, 2); write32(toPTE(p), pte(q))\n';

  test.each(['invlpg(p + 7)', 'flushTlb()'])('serves a stale entry until %s', async (drop) => {
    await holds(`${EDITED}expect [read8(p), vaddr2paddr(p)] == [1, 0x201000]\n${drop}\nexpect read8(p) == 2`);
  });

  test('marks only the stale entry in the view', async () => {
    const { snapshot } = await holds(EDITED);
    expect(snapshot.pager.tlb.filter(({ stale }) => stale)).toEqual([{ page: 0xc0100, entry: 0x200067, stale: true }]);
  });

  test('a write through a stale entry leaves the new PTE alone', async () => {
    await holds('read8(p); write32(toPTE(p), 0); write8(p, 5)\nexpect [read8(p), pte(p)] == [5, 0]');
  });

  test('does not set A or D again while it has them cached', async () => {
    await holds(`write8(p, 1); write32(toPTE(p), 0x200007); write8(p, 1)
      expect pte(p) == 0x200007
      invlpg(p); write8(p, 1)
      expect pte(p) == 0x200067`);
  });

  test('gives up the entry that was used longest ago', async () => {
    const text = `for (let page of [0, 1, 0, 2, 0, 1]) { read8(page * PAGE_SIZE) }
      expect [pagingStats().tlbHits, pagingStats().tlbMisses] == [2, 4]`;
    await passes(text, 'tlb: 2');
  });

  test('can be left out', async () => {
    await holds(`${EDITED}expect [read8(p), pagingStats().tlbHits] == [2, 0]`, 'tlb: 0');
  });
});
