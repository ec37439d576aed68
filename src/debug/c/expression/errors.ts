import { InputError } from '../../../base/input-error';

/** The text is not an expression of C that can be evaluated. It may be one of the lab language. */
export class NotC extends InputError {}

/** A value cannot be known. `label` stands in its place in the Variables pane. */
export class Unavailable extends InputError {
  constructor(
    message: string,
    readonly label: string,
  ) {
    super(message);
  }
}
