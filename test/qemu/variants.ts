/** The example kernel with changes: planted bugs, and sound kernels of other layouts. */
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ROOT } from '../support/cli';

const EXAMPLE = join(ROOT, 'examples', 'kernel');
const SOURCES = readdirSync(EXAMPLE).filter((name) => name !== 'output');

/**
 * Builds the example with edits, each `[file, text, replacement]`, and returns the ELF's path.
 * The sources are in the folder above it. Builds are kept in .cache/, so do not change them.
 */
export function buildKernel(edits = [], cflags = '') {
  const files = Object.fromEntries(SOURCES.map((name) => [name, readFileSync(join(EXAMPLE, name), 'utf8')]));
  for (const [file, text, replacement] of edits) {
    if (!files[file].includes(text)) throw new Error(`${file} no longer has: ${text}`);
    files[file] = files[file].replaceAll(text, () => replacement);
  }
  const hash = createHash('sha1')
    .update(JSON.stringify([files, cflags]))
    .digest('hex');
  const folder = join(ROOT, '.cache', 'kernels', hash.slice(0, 12));
  const build = () => execFileSync('make', ['-s', `EXTRA_CFLAGS=-w ${cflags}`], { cwd: folder, stdio: 'pipe' });
  if (mkdirSync(folder, { recursive: true })) {
    for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  }
  build();
  return join(folder, 'output', 'myOS.elf');
}

/** Copies a built kernel with its sources to `folder`, and returns the new ELF's path. */
export function copyKernel(elf, folder) {
  rmSync(folder, { recursive: true, force: true });
  cpSync(dirname(dirname(elf)), folder, { recursive: true });
  return join(folder, 'output', 'myOS.elf');
}

/** The number of the first line that holds `text`, in a source file of a built kernel. */
export function lineOf(elf, file, text) {
  const lines = readFileSync(join(dirname(dirname(elf)), file), 'utf8').split('\n');
  const index = lines.findIndex((line) => line.includes(text));
  if (index < 0) throw new Error(`${file} has no line with: ${text}`);
  return index + 1;
}

const dP = (text, replacement) => ['dPartition.c', text, replacement];
const eFP = (text, replacement) => ['eFPartition.c', text, replacement];

/** Edits that run a statement at the start of every dPartitionFree. */
export const inFree = (statement) => [
  dP('    unsigned long before = 0;', `    ${statement}\n    unsigned long before = 0;`),
];

/** Edits that run a statement before pMemInit. */
export const atStart = (statement) => [['osStart.c', '    pMemInit();', `    ${statement}\n    pMemInit();`]];

/** Each has one bug. `kinds` are the findings that may stand for it, and `at` is text on the line to blame. */
export const FAULTY = {
  'a request near the size of the arena writes past its end': {
    edits: [dP('if (left > sizeof(EMB)) {', 'if (left > sizeof(EMB) || emb(block)->nextStart == END) {')],
    allocator: 'dPartition',
    kinds: ['stray-write'],
    at: 'emb(rest)->nextStart',
  },
  'reusing a hole overlaps a live block': {
    edits: [dP('emb(*link)->size < needed)', 'emb(*link)->size + (emb(*link)->nextStart ? 16 : 0) < needed)')],
    allocator: 'dPartition',
    kinds: ['overlap', 'payload-damaged'],
  },
  'the same address twice': {
    edits: [dP('        *link = emb(block)->nextStart;\n', '')],
    allocator: 'dPartition',
    kinds: ['same-address'],
  },
  'no merge with the next hole': {
    edits: [dP('    mergeWithNext(block);\n', '')],
    allocator: 'dPartition',
    kinds: ['capacity-lost'],
  },
  'no merge with the hole before': {
    edits: [dP('        mergeWithNext(before);\n', '')],
    allocator: 'dPartition',
    kinds: ['capacity-lost'],
  },
  'a merge loses a header': {
    edits: [dP('+= emb(next)->size;', '+= emb(next)->size - HEADER;')],
    allocator: 'dPartition',
    kinds: ['capacity-lost'],
  },
  'a merge gains a header': {
    edits: [dP('+= emb(next)->size;', '+= emb(next)->size + HEADER;')],
    allocator: 'dPartition',
    kinds: ['capacity-lost', 'out-of-bounds', 'overlap', 'stray-write'],
  },
  'a free links to the wrong neighbour': {
    edits: [dP('        before = after;', '        before = before ? before : after;')],
    allocator: 'dPartition',
    kinds: ['capacity-lost', 'hole-not-reused'],
  },
  'a local that is never set': {
    edits: [dP('unsigned long before = 0;', 'unsigned long before;'), dP('before && block < endOf(before)', '0')],
    allocator: 'dPartition',
    kinds: ['capacity-lost'],
  },
  'a chain that is never ended': {
    edits: [dP('    emb(first)->nextStart = END;\n', '')],
    allocator: 'dPartition',
    kinds: ['stray-write'],
  },
  'a hang in free': {
    edits: [dP('        after = emb(after)->nextStart;\n', '')],
    allocator: 'dPartition',
    kinds: ['hang'],
    at: 'while (after != END',
  },
  'a write through NULL': {
    edits: [dP('    if (before) {\n', '    emb(before)->nextStart = block;\n    if (before) {\n')],
    allocator: 'dPartition',
    kinds: ['null-write'],
    at: 'emb(before)->nextStart = block;',
  },
  'a division by zero': {
    edits: inFree('block += 0 * (int)dp + (partition->size / partition->firstFreeStart > dp);'),
    allocator: 'dPartition',
    kinds: ['cpu-fault'],
    at: 'partition->size / partition->firstFreeStart',
  },
  'an (n+1)th fixed block': {
    edits: [eFP('    eeb(block)->next_start = 0;', '    eeb(block)->next_start = block + partition->perSize;')],
    allocator: 'eFPartition',
    kinds: ['too-many-blocks'],
  },
  'a total size that leaves out the handle': {
    edits: [eFP('return sizeof(eFPartition) + blockSize', 'return blockSize')],
    allocator: 'eFPartition',
    kinds: ['stray-write', 'out-of-bounds'],
  },
  'a total size too small for the blocks': {
    edits: [eFP('sizeof(eFPartition) + blockSize(perSize) * n;', 'sizeof(eFPartition) + blockSize(perSize) + n;')],
    allocator: 'eFPartition',
    kinds: ['total-size', 'stray-write', 'out-of-bounds'],
  },
  'a first fixed block refused': {
    edits: [
      eFP('    if (block)\n', '    if (block <= handle + sizeof(eFPartition))\n        return 0;\n    if (block)\n'),
    ],
    allocator: 'eFPartition',
    kinds: ['too-few-blocks'],
  },
  'a fixed free that drops the rest of the chain': {
    edits: [eFP('eeb(start)->next_start = *link;', 'eeb(start)->next_start = 0;')],
    allocator: 'eFPartition',
    kinds: ['too-few-blocks'],
  },
};

const header = (bytes) => [
  dP('#define HEADER 4', `#define HEADER ${bytes}`),
  dP('if (left > sizeof(EMB))', 'if (left > HEADER + 4)'),
];

/** Each behaves well, with a layout or habits of its own. */
export const SOUND = {
  'the example': [],
  'a header of 8 bytes': header(8),
  'a header of 12 bytes, rounding to 4': [...header(12), dP('#define ALIGN  8', '#define ALIGN  4')],
  'a header of 20 bytes': header(20),
  'no rounding': [...header(8), dP('#define ALIGN  8', '#define ALIGN  1')],
  'a size that does not count the header': [
    ...header(8),
    dP('return block + emb(block)->size;', 'return block + HEADER + emb(block)->size;'),
    dP('size = totalSize - sizeof(dPartition);', 'size = totalSize - sizeof(dPartition) - HEADER;'),
    dP('* ALIGN + HEADER;', '* ALIGN;'),
    dP('rest = block + needed;', 'rest = block + HEADER + needed;'),
    dP('emb(rest)->size = left;', 'emb(rest)->size = left - HEADER;'),
    dP('+= emb(next)->size;', '+= HEADER + emb(next)->size;'),
  ],
  'an unsorted chain': [
    dP(
      '    unsigned long before = 0;',
      `    for (unsigned long *link = &partition->firstFreeStart; *link != END;) {
        unsigned long hole = *link;
        if (endOf(hole) == block || endOf(block) == hole) {
            unsigned long size = emb(hole)->size + emb(block)->size;
            *link = emb(hole)->nextStart;
            block = hole < block ? hole : block;
            emb(block)->size = size;
        } else {
            link = &emb(hole)->nextStart;
        }
    }
    emb(block)->nextStart = partition->firstFreeStart;
    partition->firstFreeStart = block;
    return 0;
    unsigned long before = 0;`,
    ),
    eFP('while (*link && *link < start)', 'while (0)'),
  ],
  'a chain that ends in 0xFFFFFFFF': [dP('#define END    0', '#define END    0xFFFFFFFF')],
  'an Init that returns start + 8': [
    dP('    return start;', '    return start + 8;'),
    dP('    dPartition *partition = (dPartition *)dp;', '    dp -= 8;\n    dPartition *partition = (dPartition *)dp;'),
  ],
  'waiting for a key': atStart('uart_get_char(); uart_get_char();'),
};
