import { InputError } from '../../base/input-error';
import { LIMITS } from '../../base/limits';
import { t } from '../../base/messages';
import { Random } from '../../base/random';
import type { CallContext } from '../../kernel/core/context';
import { ERROR_KINDS } from '../../language/catalogue';
import type { generalBuiltins } from '../../language/catalogue/general';
import type { Verdicts } from '../interpreter/verdicts';
import { describeValue } from '../values/format-value';
import type { LabMemory } from '../values/lab-memory';
import { printf } from '../values/printf';
import { toText, withinStringLimit } from '../values/text';
import type { Implementations, ImplementationTable } from './implementation';
import { faultOfAnswer } from './marking';

/** What the built-ins that belong to no kernel work on. They are the same on every target. */
export interface LabState {
  readonly context: CallContext;
  readonly memory: LabMemory;
  readonly verdicts: Pick<Verdicts, 'allowed' | 'reportWrongAnswer'>;
  random: Random;
}

const general: Implementations<typeof generalBuiltins, LabState> = {
  print({ context }, [values]) {
    context.print(
      values.reduce<string>((line, value, index) => withinStringLimit(line + (index ? ' ' : '') + toText(value)), ''),
    );
    return 0;
  },
  printf({ context }, [format, values]) {
    const text = printf(format, values);
    context.notices.push({ type: 'output', text });
    return text.length;
  },
  hex: (_, [value]) => toText(value, 'hex'),
  len(_, [value]) {
    if (typeof value === 'string' || Array.isArray(value)) return value.length;
    throw new InputError(t('len needs a list or a string, not {0}', describeValue(value)));
  },
  push({ memory }, [list, value]) {
    if (list.length >= LIMITS.listLength)
      throw new InputError(t('a list may have at most {0} {0|item|items}', LIMITS.listLength));
    memory.chargeSlots(1, 0);
    return list.push(value);
  },
  pop(_, [list]) {
    const last = list.pop();
    if (last === undefined) throw new InputError(t('pop needs a list that is not empty'));
    return last;
  },
  random({ random }, [bound]) {
    if (bound < 1) throw new InputError(t('random needs a bound of at least 1, not {0}', bound));
    return random.below(bound);
  },
  seed(state, [seed]) {
    state.random = new Random(seed);
    return 0;
  },
  mark({ context, verdicts }, [answer, right]) {
    const fault = faultOfAnswer(answer, right);
    if (fault) verdicts.reportWrongAnswer(fault, context.site);
    return fault === undefined;
  },
  allowError({ verdicts }, [kind]) {
    if (!ERROR_KINDS.some((known) => known === kind)) {
      throw new InputError(t('there is no such kind of error; the kinds are {0}', ERROR_KINDS.join(', ')));
    }
    verdicts.allowed.add(kind);
    return 0;
  },
};

export const generalTable: ImplementationTable<LabState> = general;
