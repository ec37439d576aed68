type Column = Uint8Array | Int32Array | Float64Array;

/** `column`, or a longer copy if it has no room for `index`. So a million frames cost nothing until they are used. */
export function withRoom<C extends Column>(column: C, index: number): C {
  if (index < column.length) return column;
  const longer = new (column.constructor as new (length: number) => C)(Math.max(16, 2 * index));
  longer.set(column);
  return longer;
}
