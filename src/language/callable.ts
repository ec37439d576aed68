import { t } from '../base/messages';
import { BUILTINS } from './catalogue';
import type { Builtin } from './catalogue/declaration';
import { namedSources } from './source-directive';

/**
 * What each name that a lab calls stands for. The editor does not compile the C, so it allows any name to be a C
 * function.
 */
export function callable(
  text: string,
  own: ReadonlyMap<string, Builtin> | undefined,
): (name: string) => Builtin | undefined {
  const isOpen = own === undefined && namedSources(text).length > 0;
  return (name) => own?.get(name) ?? BUILTINS.get(name) ?? (isOpen ? unchecked(name) : undefined);
}

function unchecked(name: string): Builtin {
  const help = () => t('A function of your source.');
  return {
    name,
    help,
    example: '',
    effect: 'kernel',
    parameters: [{ name: 'arguments', type: 'any', rest: true, help }],
  };
}
