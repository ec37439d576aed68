/** A failed attempt as a lab. It passes on the emulator, which may place pages elsewhere, and fails on the kernel. */
import { hex } from '../../base/format';
import { t } from '../../base/messages';
import { PAGE_SIZE } from '../../machine/memory';
import { blockName, labHeading } from '../core/lab-text';
import { pagesOf } from './books';
import { partText, statementText } from './notation';
import { type Block, type Call, type FailedAttempt, GUARD, hasEvicted, lastCall, MARK } from './sequence';
import { poolOf, type Subject } from './subject';

/** A function of the lab that counts a pool's used pages, without page tables, and if asked without mapped pages. */
function counter(withoutMapped: boolean): string[] {
  const explanation = withoutMapped
    ? t('Counts the used pages of a pool, except those that are mapped or hold a page table.')
    : t('Counts the used pages of a pool, except those that hold a page table.');
  const lessMapped = '    for (let page = 0; page < 1024; page++) { used -= pte(table * 0x400000 + page * 4096) & 1 }';
  return [
    '',
    `// ${explanation}`,
    'function usedPages(name) {',
    '  let virtual = pool("kernelVirtual")',
    '  let used = pool(name).pages - stats(pool(name)).free / 4096',
    '  for (let table = virtual.start >> 22; table <= (virtual.start + virtual.pages * 4096) >> 22; table++) {',
    '    if ((pde(table * 0x400000) & 1) == 0) { continue }',
    '    if (name == "kernel") { used -= 1 }',
    ...(withoutMapped ? [lessMapped] : []),
    '  }',
    '  return used',
    '}',
  ];
}

interface Setting {
  readonly image: string | undefined;
  /** Where the machine must be smaller than usual. */
  readonly ram: number | undefined;
}

export function reproducingLab(
  subject: Subject,
  attempt: FailedAttempt,
  message: string,
  { image, ram }: Setting,
): string {
  const { violation, calls, sequence } = attempt;
  const { before = [], after = [] } = expectation(subject, attempt);
  // The emulator evicts nothing here, and so refuses what a kernel may serve.
  const mayBeNull = hasEvicted(attempt);
  const ifServed = (block: Block, text: string) => (mayBeNull ? `if (${blockName(block)} != NULL) { ${text} }` : text);
  const marks = ({ block, step }: Call) => {
    if (block.level === 'frames' || step.op === 'release' || block.address === 0) return [];
    const pages = [...new Set([block.address, pagesOf(block).at(-1) ?? 0])];
    const writes = pages.map(
      (address) => `write32(${partText({ block, address: address + MARK.offset })}, ${hex(MARK.of(block))})`,
    );
    const flush = sequence.overlooks?.includes('stale-tlb') ? ['flushTlb()'] : [];
    return [...flush, ...writes.map((write) => ifServed(block, write))];
  };
  const needsMarks = violation.kind === 'stale-tlb' || violation.kind === 'table-not-cleared';

  const lines = [
    ...labHeading(`${lastCall(attempt).block.level}: ${violation.kind}`, message, subject.machine.file.path, image),
    `boot(kernel: "paged"${ram === undefined ? '' : `, ram: ${ram}`})`,
  ];
  for (const call of calls) {
    const isLast = call === calls.at(-1);
    if (isLast) lines.push(...before, '', `// ${t('This call goes wrong.')}`);
    const statement = statementText(attempt, call);
    lines.push(call.step.op === 'release' ? ifServed(call.block, statement) : statement);
    if (needsMarks && !isLast) lines.push(...marks(call));
  }
  return [...lines, ...after, ''].join('\n');
}

/** What the lab does just before the last call, and after it. */
function expectation(subject: Subject, attempt: FailedAttempt): { before?: string[]; after?: string[] } {
  const { violation } = attempt;
  const { block, step } = lastCall(attempt);
  const name = blockName(block);
  const end = (of: Block) => `${blockName(of)} + ${hex(of.count * PAGE_SIZE)}`;
  const ifServed = (...statements: string[]) => ({ after: [`if (${name} != NULL) { ${statements.join('; ')} }`] });
  const expect = (condition: string) => ({ after: [`expect ${condition}`] });
  const frameOf = (page: string) => `(pte(${page}) & 0xfffff000)`;
  const within = (address: string, size: number, pool = poolOf(subject, attempt.sequence, { op: block.level })) =>
    `expect ${address} % 4096 == 0 && ${address} >= ${hex(pool.start)} && ${address} + ${hex(size)} <= ${hex(pool.start + pool.pages * PAGE_SIZE)}`;

  switch (violation.kind) {
    case 'hang':
    case 'cpu-fault':
      return {};
    case 'null-write':
      return {
        before: [`let before = read8(${violation.written})`],
        ...expect(`read8(${violation.written}) == before`),
      };
    case 'stray-write': {
      const byte = hex(violation.written);
      return { before: [`write8(${byte}, ${hex(GUARD.byte)})`], ...expect(`read8(${byte}) == ${hex(GUARD.byte)}`) };
    }
    case 'failure-value':
      return expect(`${name} != 0xffffffff`);
    case 'out-of-bounds':
      return ifServed(within(name, block.count * PAGE_SIZE));
    case 'request-refused':
      return expect(`${name} != NULL`);
    case 'overlap': {
      const other = violation.other?.block;
      if (!other || other.ordinal < 0) return ifServed(`expect ${name} != ${hex(block.address)}`);
      return ifServed(`expect ${end(block)} <= ${blockName(other)} || ${end(other)} <= ${name}`);
    }
    case 'not-mapped':
      return ifServed(`write32(${partText(violation.page)}, 1)`, `expect (pte(${partText(violation.page)}) & 1) == 1`);
    case 'page-lost': {
      const frame = frameOf(partText(violation.page));
      return { before: [`let before = ${frame}`], ...expect(`${frame} == before`) };
    }
    case 'still-mapped':
    case 'table-not-cleared':
      return expect(`(pte(${hex(violation.mapped)}) & 1) == 0`);
    case 'frame-outside':
      return ifServed(within(frameOf(partText(violation.page)), PAGE_SIZE, subject.pools.kernel));
    case 'frame-shared': {
      const { page, other } = violation;
      const table = `(pde(${partText(page)}) & 0xfffff000)`;
      const theirs = other && (other.block.level === 'pages' ? frameOf(partText(other)) : partText(other));
      return ifServed(`expect ${frameOf(partText(page))} != ${theirs ?? table}`);
    }
    case 'leak':
    case 'table-frame-leak':
    case 'marked-free': {
      const { pool } = violation;
      const holder = attempt.calls.findLast(
        (call) =>
          call.block.level === 'frames' && call.block.address !== 0 && pagesOf(call.block).includes(violation.first),
      );
      // The count may be right where the wrong bit was set.
      if (violation.kind === 'marked-free' && holder && holder.step.op !== 'release') {
        const frame = partText({ block: holder.block, address: violation.first });
        const isOutside = `${frame} < runs[hole][0] || ${frame} >= runs[hole][0] + runs[hole][1]`;
        const loop = `for (let hole = 0; hole < len(runs); hole++) { expect ${isOutside} }`;
        return { after: [`let runs = holes(pool("${pool}"))`, loop] };
      }
      if (block.level === 'frames') {
        const free = `stats(pool("${pool}")).free`;
        const isServed = pool === attempt.sequence.pool && block.address !== 0;
        const change = isServed ? ` ${step.op === 'release' ? '+' : '-'} ${hex(block.count * PAGE_SIZE)}` : '';
        return { before: [`let before = ${free}`], ...expect(`${free} == before${change}`) };
      }
      const count = `usedPages("${pool}")`;
      const before = [...counter(hasEvicted(attempt)), `let before = ${count}`];
      if (hasEvicted(attempt) || pool === 'user') return { before, ...expect(`${count} == before`) };
      if (step.op === 'release') return { before, ...expect(`${count} == before - ${block.count}`) };
      return { before, after: [`if (${name} != NULL) { before += ${block.count} }`, `expect ${count} == before`] };
    }
    case 'stale-tlb': {
      const word = partText({ block, address: violation.page.address + MARK.offset });
      const mark = hex(MARK.of(block));
      return ifServed(`write32(${word}, ${mark})`, 'flushTlb()', `expect read32(${word}) == ${mark}`);
    }
  }
}
