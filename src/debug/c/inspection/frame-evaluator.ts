/** Evaluates what is typed at a stop in C: as C if possible, and else as the lab language, as in `len(holes(dp))`. */
import { andThen, type Awaitable, orElse } from '../../../base/awaitable';
import { hex } from '../../../base/format';
import { InputError } from '../../../base/input-error';
import { t } from '../../../base/messages';
import type { Address } from '../../../machine/memory';
import type { FunctionCode } from '../../../runtime/compiler/code';
import type { Execution } from '../../../runtime/interpreter/execution';
import { UnknownName } from '../../../runtime/interpreter/lookup';
import { peek } from '../../../runtime/interpreter/peek';
import type { Radix } from '../../../runtime/values/format-value';
import { isTrue } from '../../../runtime/values/operators';
import { Scope, type Value } from '../../../runtime/values/value';
import type { CodeFile } from '../../../student-code/code-file';
import { compiledLab, logText } from '../../breakpoints/lab-language';
import type { Evaluator, Trigger } from '../../breakpoints/trigger';
import { NotC } from '../expression/errors';
import { isAddressInInt } from '../expression/format';
import { addressOf, isScalar } from '../expression/value';
import type { FrameValues, SourceFrame } from './source-frame';
import { visibleAt } from './visible-names';

/** What the lab language needs. The variables of the C hide those of `scope`. */
export type LabAccess = () => { readonly execution: Execution; readonly scope?: Scope };

/** It waits only where the machine does. */
export class FrameEvaluator implements Evaluator {
  constructor(
    private readonly frame: SourceFrame,
    private readonly lab?: LabAccess,
  ) {}

  holds(text: string): Awaitable<boolean> {
    return this.either(text, ({ evaluation }) => evaluation.holds(this.frame.names.expression(text)), isTrue);
  }

  show(text: string): Awaitable<string> {
    const inC = (values: FrameValues) => {
      const value = values.evaluate(text);
      return values.formatter('auto').format(value);
    };
    return this.either(text, inC, logText);
  }

  /** `dPartitionAlloc(dp: 0x105af0, size: 16)` */
  callText(radix: Radix): Awaitable<string> {
    const { function: name, address } = this.frame.site;
    return this.frame.read((values) => {
      const parameters = values.parameters.filter((parameter) => parameter.name !== 'this');
      const shown = parameters.map((each) => `${each.name}: ${values.formatter(radix).format(each.value, 20)}`);
      return `${name ?? hex(address)}(${shown.join(', ')})`;
    });
  }

  /** If `text` is valid in neither language, the error is the one for C. */
  either<Result>(
    text: string,
    inC: (values: FrameValues) => Result,
    inLab: (value: Value) => Result,
  ): Awaitable<Result> {
    return orElse(
      () => this.frame.read(inC),
      (mistake) => {
        const { lab } = this;
        const code = lab && (mistake instanceof NotC || mistake instanceof UnknownName) && asLab(text);
        if (!lab || !code) throw mistake;
        return andThen(this.inLab(code, lab(), mistake), inLab);
      },
    );
  }

  private inLab(
    code: FunctionCode,
    { execution, scope }: ReturnType<LabAccess>,
    mistake: InputError,
  ): Awaitable<Value> {
    const words = [...new Set(code.name.match(/[\p{ID_Start}_]\p{ID_Continue}*/gu))];
    const read = this.frame.read((values) => new Map(words.map((word) => [word, labNumber(values, word)])));
    return andThen(read, (found) => {
      const numbers = [...found].filter((pair): pair is [string, number] => typeof pair[1] === 'number');
      return orElse(
        () => andThen(peek(execution, code, Scope.of(Object.fromEntries(numbers), scope)), (value) => value ?? false),
        (error) => {
          if (!(error instanceof UnknownName)) throw error;
          const why = found.get(error.unknown);
          if (why instanceof InputError) throw why;
          throw mistake instanceof UnknownName || code.name.includes(`${error.unknown}(`) ? mistake : error;
        },
      );
    });
  }
}

/** The reason, if a breakpoint's condition or message is invalid at all of its addresses. */
export function flawAt(
  file: CodeFile,
  addresses: readonly Address[],
  trigger: Trigger | undefined,
): string | undefined {
  const places = addresses.flatMap((address) => visibleAt(file, address).slice(0, 1));
  const flaws = places.map((names) => trigger?.flaw((text) => asLab(text) ?? names.expression(text)));
  return flaws.includes(undefined) ? undefined : flaws[0];
}

/**
 * A C variable as a lab's integer, or the reason why it cannot be one. A structure or an array stands for its address.
 */
function labNumber(values: FrameValues, name: string): number | InputError | undefined {
  try {
    const value = values.find(name);
    if (!value || value.type.kind === 'function' || ['NULL', 'true', 'false'].includes(name)) return undefined;
    if (!isScalar(value.type)) return addressOf(value);
    const scalar = values.reader.scalar(value, () => name);
    if (typeof scalar === 'bigint' && isAddressInInt(scalar, value.type)) return Number(BigInt.asUintN(32, scalar));
    return Number.isSafeInteger(Number(scalar))
      ? Number(scalar)
      : new InputError(t('{0} is too large for the integers of a lab', name));
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

function asLab(text: string): FunctionCode | undefined {
  try {
    return compiledLab(text);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
