import type { Ending } from '../../student-code/outcome';

/** Thrown through the student's code to end its call. */
export class Halt extends Error {
  constructor(readonly ending: Ending) {
    super();
  }
}
