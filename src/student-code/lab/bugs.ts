import { hex } from '../../base/format';
import { t } from '../../base/messages';
import { KernelBug } from '../../runtime/targets/target';
import { describeFailure, type Failure } from '../outcome';

/** The most output that is kept from a call that never returned. */
export const MOST_LAST_WORDS = 2000;

const KINDS: Partial<Record<Failure['kind'], string>> = {
  hang: 'hang',
  halt: 'hang',
  'bad-access': 'bad-access',
  abort: 'abort',
};

/** `dPartitionAlloc(0x105af0, 8)` */
export function callText(name: string, args: readonly number[]): string {
  return `${name}(${args.map((value) => (value < 10 ? value : hex(value))).join(', ')})`;
}

export function bugOf(call: string, failure: Failure, printed = ''): KernelBug {
  const { kind } = failure;
  const said = describeFailure(call, failure);
  const lastWords = printed.slice(0, MOST_LAST_WORDS).trimEnd();
  return new KernelBug(KINDS[kind] ?? 'cpu-fault', lastWords ? `${said}\n${t('It printed:')}\n${lastWords}` : said);
}
