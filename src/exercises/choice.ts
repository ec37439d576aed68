/** Which exercise a user asks for: a topic and a seed. */
import { InputError } from '../base/input-error';
import { t } from '../base/messages';

/** The title of each topic. */
export const TOPICS = {
  fits: () => t('First, next, best and worst fit'),
  buddy: () => t('The buddy system'),
  replacement: () => t('Page replacement'),
  translation: () => t('Address translation with page tables'),
  segments: () => t('Address translation with segments'),
} as const;

export type Topic = keyof typeof TOPICS;

export const TOPIC_NAMES = Object.keys(TOPICS) as Topic[];

/** Long enough for a student's number. */
const SEED_DIGITS = 15;

export function parseTopic(typed: string): Topic {
  const topic = TOPIC_NAMES.find((name) => name === typed.normalize('NFKC').trim().toLowerCase());
  if (topic) return topic;
  throw new InputError(t('there is no topic "{0}"; the topics are {1}', typed, TOPIC_NAMES.join(', ')));
}

export function parseSeed(typed: string): number {
  const text = typed.normalize('NFKC').trim();
  if (/^\d+$/.test(text) && text.length <= SEED_DIGITS) return Number(text);
  throw new InputError(
    t('a seed is a whole number of at most {0} {0|digit|digits}, such as 7, not "{1}"', SEED_DIGITS, typed),
  );
}

/** For a user who gives none. It is short, so that it is easy to pass on. */
export function anySeed(): number {
  return 1 + Math.floor(Math.random() * 9999);
}
