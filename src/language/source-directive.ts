/** `// @source dPartition.c` at the top of a lab names the C file that it runs on. */
import { t } from '../base/messages';
import { BUILTINS } from './catalogue';
import type { Builtin } from './catalogue/declaration';

/** Only so much of a lab is searched. */
export const DIRECTIVE_CHARACTERS = 2048;

/** As written, relative to the lab's folder. */
export function namedSources(text: string): string[] {
  const head = text.slice(0, DIRECTIVE_CHARACTERS);
  return [...head.matchAll(/^[ \t]*\/\/[ \t]*@source[ \t]+(.+?\.(?:c|cc|cpp|cxx))[ \t]*\r?$/gim)].map(
    ([, path = '']) => path,
  );
}

/** What each name that a lab calls stands for. The editor does not compile the C, so there any name may be the source's. */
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
