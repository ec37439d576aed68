/** A position in an input. Both count from 1; columns are UTF-16 units. */
export interface Place {
  readonly line: number;
  readonly column: number;
}

/** An error in the user's input, or an exceeded limit. It is shown as a message without a stack; the exit code is 2. */
export class InputError extends Error {
  constructor(
    message: string,
    /** Left out by code that does not know it; the interpreter then adds the place of the running statement. */
    readonly place?: Place,
  ) {
    super(message);
  }
}

/** `file:line:column`, or the file alone. */
export function locate(file: string, place?: Place): string {
  return place ? `${file}:${place.line}:${place.column}` : file;
}
