import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { useBundle, type Bundle } from '../../base/messages';

/** `zh`, `zh-CN`, `zh_CN.UTF-8`, `zh-Hans`... but not the tags of Traditional Chinese. */
const SIMPLIFIED_CHINESE = /^zh([-_](cn|sg|hans)([-_.@].*)?|[.@].*)?$/i;

/** Sets the language of all later messages from an editor's tag or a locale. An unknown language gives English. */
export function applyLanguage(tag: string): void {
  if (!SIMPLIFIED_CHINESE.test(tag.trim())) return useBundle(undefined);
  useBundle(JSON.parse(readFileSync(join(__dirname, 'l10n', 'bundle.l10n.zh-cn.json'), 'utf8')) as Bundle);
}

/** The last `--lang`, or else the locale. It is needed before the parser, whose help is translated too. */
export function chosenLanguage(args: readonly string[]): string {
  const given = args.flatMap((arg, index) =>
    arg === '--lang' ? (args[index + 1] ?? []) : (/^--lang=(.*)/.exec(arg)?.[1] ?? []),
  );
  return given.at(-1) ?? locale();
}

/** In gettext's order. Windows sets none of the variables, so there the system is asked. */
function locale(): string {
  const { LC_ALL, LC_MESSAGES, LANG, LANGUAGE } = process.env;
  const messages = LC_ALL || LC_MESSAGES || LANG;
  if (messages === 'C' || messages === 'POSIX') return 'en';
  const preferred = LANGUAGE?.split(':')[0] || messages;
  return preferred ?? (process.platform === 'win32' ? new Intl.DateTimeFormat().resolvedOptions().locale : 'en');
}
