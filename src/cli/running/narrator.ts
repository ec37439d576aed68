import { byteSize } from '../../base/format';
import { InputError } from '../../base/input-error';
import { LIMITS } from '../../base/limits';
import { t } from '../../base/messages';
import type { CallContext } from '../../kernel/core/context';
import { formatCall, formatResult, type PendingCall } from '../../runtime/interpreter/call';
import type { Radix } from '../../runtime/values/format-value';
import type { Listener } from '../../runtime/interpreter/listener';

/**
 * `listener`, with the story of each kernel call added to its output:
 *
 *   line 3: malloc(0x10)
 *     a sentence for each decision
 *     = 0x105af0
 */
export function narrated(listener: Listener, context: CallContext, radix: Radix = 'hex'): Listener {
  let told = 0;
  let introduced = false;
  let midLine = false;

  const output: Listener['output'] = (text, site) => {
    if (text) midLine = !text.endsWith('\n');
    listener.output(text, site);
  };
  const say = (line: string, { site }: Pick<PendingCall, 'site'>): void => {
    told += line.length;
    if (told > LIMITS.outputBytes) throw new InputError(t('a run may print at most {0}', byteSize(LIMITS.outputBytes)));
    output(`${midLine ? '\n' : ''}${line}\n`, site);
  };
  const introduce = (call: Pick<PendingCall, 'builtin' | 'args' | 'site'>): void => {
    const text = formatCall(call, radix);
    if (!introduced) say(call.site.source ? text : t('line {0}: {1}', call.site.line, text), call);
    introduced = true;
  };

  return {
    ...listener,
    output,
    decision(decision, call) {
      // What was printed before this decision, such as by the boot that a first call causes, comes before it.
      for (let [notice] = context.notices; notice?.type === 'output'; [notice] = context.notices) {
        context.notices.shift();
        output(notice.text, call.site);
      }
      introduce(call);
      say(`  ${decision.say()}`, call);
    },
    called(call) {
      // A call that decided nothing, such as a walk or a plain read, has no story.
      if (introduced) say(`  = ${formatResult(call, radix)}`, call);
      introduced = false;
      listener.called?.(call);
    },
  };
}
