/** The Markdown that hover, completion and signature help show. */
import { byteSize, hex } from '../base/format';
import { escapeMarkdown } from '../base/markdown';
import { t } from '../base/messages';
import { signature } from '../language/bind-arguments';
import type { ERROR_KINDS } from '../language/catalogue';
import type { Builtin, Parameter } from '../language/catalogue/declaration';

/** The fence is longer than any run of backticks in the code. */
export function codeBlock(code: string): string {
  const fence = '`'.repeat(Math.max(2, ...Array.from(code.matchAll(/`+/g), ([run]) => run.length)) + 1);
  return `${fence}memory-lab\n${code}\n${fence}`;
}

export function describeParameter({ help, choices }: Partial<Parameter>): string {
  const allowed = choices?.map((choice) => `\`${JSON.stringify(choice)}\``).join(', ');
  return escapeMarkdown(help?.() ?? '') + (allowed ? ` (${allowed})` : '');
}

export function describeBuiltin({ name, parameters, help, fields, kernel, example }: Builtin): string {
  return [
    codeBlock(signature(name, parameters)),
    escapeMarkdown(help()),
    parameters.map((parameter) => `- \`${parameter.name}\`: ${describeParameter(parameter)}`).join('\n'),
    fields && t('Fields: {0}', fields.map((field) => `\`${field}\``).join(', ')),
    kernel && t('It needs the {0} kernel.', `\`${kernel}\``),
    t('Example: {0}', `\`${example}\``),
  ]
    .filter(Boolean)
    .join('\n\n');
}

/** In both bases, as a size, and split as an address is by the MMU. */
export function describeNumber(value: number): string {
  const spellings = [
    `\`${hex(value)}\``,
    `\`${value}\``,
    ...(value >= 1024 && value % 1024 === 0 ? [byteSize(value)] : []),
  ];
  if (value > 0xffffffff) return spellings.join(' = ');
  const part = (label: string, bits: number) => `**${label}** ${bits} (${hex(bits)})`;
  const split = [part('PDE', value >>> 22), part('PTE', (value >>> 12) & 0x3ff), part(t('offset'), value & 0xfff)];
  return `${spellings.join(' = ')}\n\n${split.join(' · ')}`;
}

export function describeErrorKind(kind: (typeof ERROR_KINDS)[number]): string {
  switch (kind) {
    case 'out-of-memory':
      return t('No hole is large enough for the request.');
    case 'invalid-argument':
      return t('A size, a region or a handle that the allocator cannot accept.');
    case 'invalid-free':
      return t('Freeing an address that this allocator never returned.');
    case 'double-free':
      return t('Freeing memory that is already free.');
    case 'overflow':
      return t('An access that goes past either end of a live block.');
    case 'use-after-free':
      return t('An access to a block that has been freed.');
    case 'corrupt-chain':
      return t('The free chain has a cycle, a bad link or an impossible size.');
    case 'page-fault':
      return t('An access to an address that is unmapped or protected.');
    case 'segment-fault':
      return t('An access past the limit of a segment, or one that the segment does not allow.');
  }
}

/** For the keywords that C does not have. */
export function describeKeyword(keyword: string): string | undefined {
  switch (keyword) {
    case 'let':
      return t('Declares a variable, which lasts to the end of its block.');
    case 'expect':
      return t('If the condition is false, the run fails but continues. The message shows both sides of a comparison.');
    case 'error':
      return t('Expects this kind of error inside the block. That error is then not reported.');
    case 'test':
      return t("Runs on a fresh machine, after the file's top-level statements.");
    default:
      return undefined;
  }
}
