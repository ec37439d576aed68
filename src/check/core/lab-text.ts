/** What the labs that reproduce findings have in common. */
import { t } from '../../base/messages';
import { isSourceFile } from '../../model/source-files';

/** The comment at the top of a lab, and the empty line after it. `path` is that of the kernel or the C file. */
export function labHeading(title: string, message: string, path: string, image?: string): string[] {
  const target = `${isSourceFile(path) ? '--source' : '--kernel'} "${path}"${image === undefined ? '' : ` --image "${image}"`}`;
  return [
    ...comment(title),
    ...message.split(/(?<=[.?。？]) /).flatMap(comment),
    '//',
    ...comment(t('This lab passes on the emulator. To see it fail on your code:')),
    ...comment(`  memory-lab run LAB ${target}`),
    '',
  ];
}

/** A path or a symbol's name may hold a line end, and must not become code. */
export function comment(text: string): string[] {
  return text.split(/[\r\n\v\f\u0085\u2028\u2029]+/).map((line) => `// ${line}`);
}

/** a to z, then a1 and so on. */
export function blockName({ ordinal }: { readonly ordinal: number }): string {
  return String.fromCharCode(0x61 + (ordinal % 26)) + (ordinal < 26 ? '' : String(Math.floor(ordinal / 26)));
}
