/** An exercise as data, before it is written as a lab. */

/** A sentence or more, to be wrapped; or the rows of a table. */
export type Paragraph = string | readonly (readonly (string | number)[])[];

export interface Question {
  readonly ask: string;
  /** The answer's form, written with `BLANK_NAME`. It must not show more than the question does. */
  readonly blank: string;
  /** An expression of the lab that computes the right answer. */
  readonly right: string;
  readonly radix?: 'hex';
}

export interface Exercise {
  readonly statement: readonly Paragraph[];
  /** Statements that run before each question. */
  readonly setUp: string;
  /** The functions that the questions call. They go to the end of the lab. */
  readonly functions: string;
  readonly questions: readonly Question[];
}

export const BLANK_NAME = '___';

/** A list as a lab writes it. */
export function list(items: readonly (string | number)[]): string {
  return `[${items.join(', ')}]`;
}

export function blanks(count: number): string {
  return list(Array<string>(count).fill(BLANK_NAME));
}
