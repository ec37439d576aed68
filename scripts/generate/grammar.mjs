/** The grammar's text with its two word lists updated. The rest of that file is edited directly. */
export function withWordLists(grammar, { BUILTINS, CONSTANTS }) {
  const anyOf = (names) => `(?<![\\p{L}\\p{N}_])(?:${[...names.keys()].sort().join('|')})`;
  const patterns = { function: `${anyOf(BUILTINS)}(?=\\s*[(（])`, constant: `${anyOf(CONSTANTS)}(?![\\p{L}\\p{N}_])` };
  return grammar.replace(
    /("support\.(function|constant)\.memlab",\s*"match": )".*"/g,
    (_, lead, list) => lead + JSON.stringify(patterns[list]),
  );
}
