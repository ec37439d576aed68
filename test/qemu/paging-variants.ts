/** The example kernel with changes to its paging: planted bugs, and sound kernels with other habits. */
const paging = (text, replacement) => ['paging.c', text, replacement];
const pool = (text, replacement) => ['pool.c', text, replacement];

const TAKE = '    unsigned long start = poolTake(pagePool(type), n);\n';
const SERVED = '    }\n    return start;\n';
const ALLOCATE = '/* Maps n pages in a row;';
const CHECK_FRAMES =
  '    if (!canMap(type, start, n)) {\n        poolGive(pagePool(type), start, n);\n        return 0;\n    }\n';
const TAKE_FRAME = '        unsigned long frame = allocatePhysicalPages(type, 1);\n';
const TAKE_TABLE = '            WORD(toPDE(page)) = allocatePhysicalPages(KERNEL, 1) | FLAGS;\n';

export const NO_INVLPG = paging('__asm__ volatile("invlpg (%0)" : : "r"(address) : "memory");', '');

/** Undoes a failed request page by page, and forgets the frame that it took just before a page table. */
export const ROLLBACK_THAT_LEAKS = [
  paging(CHECK_FRAMES, ''),
  paging(
    TAKE_FRAME,
    `${TAKE_FRAME}
        unsigned long table = frame && !(WORD(toPDE(page)) & PRESENT) ? allocatePhysicalPages(KERNEL, 1) : 1;
        if (!frame || !table) {
            unsigned long done = (page - start) / PAGE_SIZE;
            releasePages(type, start, done);
            poolGive(pagePool(type), page, n - done);
            return 0;
        }\n`,
  ),
  paging(TAKE_TABLE, '            WORD(toPDE(page)) = table | FLAGS;\n'),
];

/** Evicts the oldest allocation until a request fits. `forget` runs when one is released. */
const evicting = ({ forget = 'queue[i].n = 0;', whenEmpty = 'return 0;' } = {}) => [
  paging(
    ALLOCATE,
    `static struct { unsigned long start, n; } queue[64];
static int head, tail;
static void evictOldest(enum PoolType type)
{
    if (queue[head].n) releasePages(type, queue[head].start, queue[head].n);
    head++;
}
${ALLOCATE}`,
  ),
  paging(
    TAKE,
    `${TAKE}    while (!start) {
        if (head == tail) { ${whenEmpty} } else evictOldest(type);
        start = poolTake(pagePool(type), n);
    }\n`,
  ),
  paging(SERVED, '    }\n    queue[tail].start = start;\n    queue[tail++].n = n;\n    return start;\n'),
  paging(
    '    poolGive(pagePool(type), start, n);\n    return 1;',
    `    for (int i = head; i < tail; i++) if (queue[i].start == start) { ${forget} }
    poolGive(pagePool(type), start, n);\n    return 1;`,
  ),
];

/** A release that trusts its arguments, and computes with int. */
const TRUSTING = [
  pool('    if (n == 0 || start % PAGE_SIZE', '    return 1;\n    if (n == 0 || start % PAGE_SIZE'),
  pool(
    '    unsigned long first = (start - pool->start) / PAGE_SIZE;\n    for (unsigned long page = first; page < first + n; page++)\n        pool',
    '    int first = (int)(start - pool->start) / PAGE_SIZE;\n    for (int page = first; page < first + (int)n; page++)\n        pool',
  ),
];

/** Each has the edits, and the findings that they must give, as `part kind function`. */
export const FAULTY_PAGING = {
  'a frame is given twice': {
    edits: [pool('run = isUsed(pool, page) ? 0', 'run = isUsed(pool, page) && (run == 0 || pool->start >> 31) ? 0')],
    findings: ['frames overlap poolTake'],
  },
  'the last frame is refused, and a failure returns -1': {
    edits: [
      pool('page < pool->pages; page++) {', 'page + !(pool->start >> 31) < pool->pages; page++) {'),
      paging('return poolTake(framePool(type), n);', 'return poolTake(framePool(type), n) ?: -1;'),
    ],
    findings: ['frames failure-value allocatePhysicalPages', 'frames request-refused poolTake'],
  },
  'a release frees a frame too many, and a local is never set': {
    edits: [
      paging('poolGive(framePool(type), start, n);', 'poolGive(framePool(type), start, n + (n == 2));'),
      paging(
        'return poolTake(framePool(type), n);',
        'unsigned long unused[16]; return poolTake(framePool(type), n) ?: unused[0];',
      ),
    ],
    findings: ['frames out-of-bounds poolTake', 'frames marked-free poolGive'],
  },
  'a write through NULL, a stale TLB entry, and a page table that is not cleared': {
    edits: [
      paging(TAKE, `${TAKE}    WORD(8) = n;\n`),
      NO_INVLPG,
      paging('            zeroPage(toPTE(page) & ~(PAGE_SIZE - 1));\n', ''),
    ],
    findings: [
      'pages null-write allocatePages',
      'pages table-not-cleared allocatePages',
      'pages stale-tlb releasePages',
    ],
  },
  'a failure keeps its pages, and a release keeps a mapping': {
    edits: [
      paging(CHECK_FRAMES, '    if (!canMap(type, start, n))\n        return 0;\n'),
      paging('        WORD(toPTE(page)) = 0;\n', '        if (n != 3) WORD(toPTE(page)) = 0;\n'),
    ],
    findings: ['pages leak allocatePages', 'pages still-mapped releasePages'],
  },
  'a page comes back unmapped, and two share a frame': {
    edits: [
      paging(
        '        WORD(toPTE(page)) = frame | FLAGS;\n',
        `        if (n == 2 && page > start) { releasePhysicalPages(type, frame, 1); continue; }
        WORD(toPTE(page)) = (n == 3 && page > start ? vaddr2paddr(start) : frame) | FLAGS;\n`,
      ),
    ],
    findings: ['pages not-mapped allocatePages', 'pages frame-shared allocatePages'],
  },
  'a lock is kept after a failure': {
    edits: [
      paging(ALLOCATE, `static volatile int held;\nstatic void lock(void) { while (held); held = 1; }\n${ALLOCATE}`),
      paging(TAKE, `    lock();\n${TAKE}    if (start) held = 0;\n`),
    ],
    findings: ['pages hang allocatePages'],
    message: /releases the lock before every return/,
  },
  'eviction picks an allocation that was released already': {
    edits: [...evicting({ forget: '' }), ...TRUSTING],
    findings: ['pages stray-write evictOldest'],
  },
  'eviction never ends for a request that cannot fit': {
    edits: evicting({ whenEmpty: '' }),
    findings: ['pages hang allocatePages'],
    message: /can never fit/,
  },
};

/** Each behaves well. `notes` are those that it must get. */
export const SOUND_PAGING = {
  'best fit, with eviction': {
    edits: [
      ...evicting(),
      pool(
        '    unsigned long run = 0;\n',
        `    unsigned long run = 0, best = 0, bestRun = -1;
    for (unsigned long page = 0; page <= pool->pages; page++) {
        if (page < pool->pages && !isUsed(pool, page)) { run++; continue; }
        if (run >= n && run < bestRun) best = page - run, bestRun = run;
        run = 0;
    }\n`,
      ),
      pool('page = 0; page < pool->pages; page++) {', 'page = best; page < pool->pages; page++) {'),
    ],
  },
  'pages and frames that the boot has taken': {
    edits: [
      paging(
        'obey R/W too */\n',
        'obey R/W too */\n    allocatePages(KERNEL, 5);\n    allocatePhysicalPages(KERNEL, 3);\n',
      ),
    ],
  },
  'a bitmap whose bits run the other way': {
    edits: [
      pool('>> page % 8', '>> (7 - page % 8)'),
      pool('1 << i % 8', '128 >> i % 8'),
      pool('1 << page % 8', '128 >> page % 8'),
    ],
    notes: [/cannot read the records of these pools: kernel, user, kernelVirtual/],
  },
};
