import * as l10n from '@vscode/l10n';

export type Bundle = Readonly<Record<string, string>>;

const PLURAL_CHOICE = /\{(\d)\|([^|}]*)\|([^|}]*)\}/g;

let translations: Bundle = {};
let english: Intl.PluralRules | undefined;

/**
 * The message in the user's language, with `{0}`, `{1}`... filled in. `{0|byte|bytes}` is the singular or the
 * plural, as value 0 demands. `message` must be one string literal, so that the translation test can find it.
 */
export function t(message: string, ...values: (string | number)[]): string {
  return l10n.t(message in translations ? message : withPlurals(message, values), ...values);
}

/** A text that is data, such as a line of an outline, in the user's language if the catalogue has it. */
export function translated(text: string): string {
  return Object.hasOwn(translations, text) ? (translations[text] ?? text) : text;
}

/** Chooses the translations that `t` uses; without a bundle it speaks English. */
export function useBundle(bundle: Bundle | undefined): void {
  translations = { ...bundle };
  l10n.config({ contents: translations });
}

/** A count may come formatted already, such as `0x1`. */
function withPlurals(message: string, values: readonly (string | number)[]): string {
  return message.replace(PLURAL_CHOICE, (_choice, index: string, one: string, other: string) => {
    english ??= new Intl.PluralRules('en');
    return english.select(Number(values[Number(index)])) === 'one' ? one : other;
  });
}
