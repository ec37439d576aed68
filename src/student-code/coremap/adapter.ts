/** A few lines of C, in a file beside an allocator, that say how to call it. They are compiled as the end of its source. */
import { existsSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import { fileTrouble } from '../../base/whole-file';
import type { CodeFile } from '../code-file';

export const ADAPTER_NAMES = { init: 'adapter_init', allocate: 'adapter_allocate', free: 'adapter_free' } as const;

const LIKELY_FUNCTION = /init|setup|create|alloc|free|release/i;
const MOST_LISTED = 12;

/** We cannot tell how to call the code. The message is a clause that says why. */
export class Unclear extends Error {}

export function adapterPath(source: string): string {
  return source.replace(/(\.[^.\\/]*)?$/, '.adapter.h');
}

/** Writes an adapter to be completed, unless there is one, and says what to do. */
export function askForAdapter(file: CodeFile, reason: string): InputError {
  const path = adapterPath(file.path);
  const problem = t('Memory Lab cannot tell how to call the allocator in {0}: {1}.', basename(file.path), reason);
  try {
    if (existsSync(path)) return new InputError(`${problem} ${t('Complete {0}, and try again.', path)}`);
    writeFileSync(path, template(file), { flag: 'wx' });
    return new InputError(`${problem} ${t('Memory Lab has written {0}. Complete that file, and try again.', path)}`);
  } catch (error) {
    return new InputError(
      `${problem} ${t('Memory Lab could not write the adapter {0}: {1}', path, fileTrouble(error))}`,
    );
  }
}

/** Whether a file that matches no known lab still looks like an allocator. */
export function looksLikeAllocator({ debugInfo }: CodeFile): boolean {
  return [/alloc/i, /free|release|dealloc/i].every((pattern) =>
    debugInfo.functions.some(({ name }) => pattern.test(name)),
  );
}

/** It is switched off, so that the source still compiles while it is unfinished. */
function template({ debugInfo }: CodeFile): string {
  const declarations = debugInfo.functions
    .filter(({ name }) => LIKELY_FUNCTION.test(name) && !name.startsWith('adapter_'))
    .slice(0, MOST_LISTED)
    .map(({ name, result, parameters }) => {
      const list = parameters.map((each) => `${each.type.name} ${each.name}`).join(', ');
      return `//   ${result.name} ${name}(${list})`.replaceAll('* ', '*');
    });
  return `// ${t('Tells Memory Lab how to call your allocator. Your own build does not use this file.')}
// ${t('Fill in the three functions, and then change the 0 in "#if 0" to 1.')}
// ${t('They can use everything in your source, such as:')}
${declarations.join('\n')}
#if 0

// ${t('Keep the state of your allocator here, if it has no global variables.')}

// ${t('Makes the whole region free. An allocator that has its own memory may ignore the arguments.')}
void ${ADAPTER_NAMES.init}(char *region, unsigned size) {
}

// ${t('Returns the address of the new block, or 0 if there is no room.')}
char *${ADAPTER_NAMES.allocate}(unsigned size) {
    return 0;
}

void ${ADAPTER_NAMES.free}(unsigned size, char *address) {
}

#endif
`;
}
