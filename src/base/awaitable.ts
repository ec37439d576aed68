/** A result that a machine in our own process gives at once, and that QEMU gives as a promise. */
export type Awaitable<T> = T | Promise<T>;

/** Like `await`, but it takes no turn of the event loop for a value that is there already. */
export function andThen<T, Result>(value: Awaitable<T>, next: (value: T) => Awaitable<Result>): Awaitable<Result> {
  return value instanceof Promise ? value.then(next) : next(value);
}

/** Like `try` and `catch` around an `await`, but like `andThen` it does not wait for a value that is there already. */
export function orElse<T>(attempt: () => Awaitable<T>, recover: (error: unknown) => Awaitable<T>): Awaitable<T> {
  try {
    const value = attempt();
    return value instanceof Promise ? value.catch(recover) : value;
  } catch (error) {
    return recover(error);
  }
}
