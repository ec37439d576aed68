import * as l10n from '@vscode/l10n';
import { withSingulars } from './singular';

export type Bundle = Readonly<Record<string, string>>;

let translations: Bundle = {};

/**
 * The message in the user's language, with `{0}`, `{1}`... filled in.
 * `message` must be one string literal, so that the translation test can find it.
 */
export function t(message: string, ...values: (string | number)[]): string {
  return l10n.t(message in translations ? message : withSingulars(message, values), ...values);
}

/** Chooses the translations that `t` uses; without a bundle it speaks English. */
export function useBundle(bundle: Bundle | undefined): void {
  translations = { ...bundle };
  l10n.config({ contents: translations });
}
