/** What a machine in our own process gives at once, and QEMU as a promise. */
export type Awaitable<T> = T | Promise<T>;

/** Like `await`, but it takes no turn of the event loop for a value that is there already. */
export function andThen<T, Result>(value: Awaitable<T>, next: (value: T) => Awaitable<Result>): Awaitable<Result> {
  return value instanceof Promise ? value.then(next) : next(value);
}
