const COUNTED =
  /\{(\d)\}((?: more)? (?:byte|page|block|hole|frame|flag|call|line|item|reference|fault|kernel))s\b(?: (are|take)\b)?/g;

/** An English message in which each noun that is counted as one is singular. The values are not filled in yet. */
export function withSingulars(message: string, values: readonly (string | number)[]): string {
  if (!values.some(isOne)) return message;
  return message.replace(COUNTED, (plural, index: string, noun: string, verb?: string) => {
    if (!isOne(values[Number(index)])) return plural;
    return `{${index}}${noun}${verb === undefined ? '' : verb === 'are' ? ' is' : ` ${verb}s`}`;
  });
}

function isOne(value: string | number | undefined): boolean {
  return value === 1 || value === '1' || value === '0x1';
}
