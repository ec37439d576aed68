/** The lab that F5 runs on a file of USTC's lab. It expects only what every correct design does. */
import { t } from '../../../base/messages';

/** `has` tells which built-ins the file itself defines. */
export function partitionWorkload(has: (name: string) => boolean): string {
  const walk = (kind: string, handle: string) => (has(`${kind}WalkByAddr`) ? `${kind}WalkByAddr(${handle})\n` : '');
  const parts = [
    has('dPartitionInit') && dynamic(walk('dPartition', 'dp')),
    has('eFPartitionInit') && equal(walk('eFPartition', 'efp')),
    has('malloc') && heap(),
  ];
  return parts.filter(Boolean).join('\n');
}

function dynamic(walk: string): string {
  return `let dp = dPartitionInit(malloc(0x200), 0x200)
let a = dPartitionAlloc(dp, 0x10)
let b = dPartitionAlloc(dp, 0x40)
let c = dPartitionAlloc(dp, 0x30)
expect a != NULL && b != NULL && c != NULL

// ${t('A hole between two live blocks, which the next request can use.')}
dPartitionFree(dp, b)
${walk}let d = dPartitionAlloc(dp, 0x18)
expect d != NULL

// ${t('With every block freed, the holes must have merged into one.')}
dPartitionFree(dp, a)
dPartitionFree(dp, c)
dPartitionFree(dp, d)
${walk}expect dPartitionAlloc(dp, 0x1a0) != NULL
`;
}

function equal(walk: string): string {
  return `let efp = eFPartitionInit(malloc(eFPartitionTotalSize(31, 4)), 31, 4)
let got = []
for (let i = 0; i < 4; i++) {
  push(got, eFPartitionAlloc(efp))
  expect got[i] != NULL
}

// ${t('All four blocks are in use, so a fifth request must fail.')}
expect error "out-of-memory" { eFPartitionAlloc(efp) }

eFPartitionFree(efp, got[2])
eFPartitionFree(efp, got[0])
${walk}expect eFPartitionAlloc(efp) != NULL
`;
}

function heap(): string {
  return `let p = malloc(19)
let q = malloc(24)
expect p != NULL && q != NULL
free(p)
free(q)
`;
}
