/** The grammar's text with its two word lists renewed. The rest of that file is edited directly. */
export function withWordLists(grammar, { BUILTINS, CONSTANTS }) {
  const { builtin, constant } = JSON.parse(grammar).repository;
  const anyOf = (names) => `(?<![\\p{L}\\p{N}_])(?:${[...names.keys()].sort().join('|')})`;
  return grammar
    .replace(JSON.stringify(builtin.match), JSON.stringify(`${anyOf(BUILTINS)}(?=\\s*[(（])`))
    .replace(JSON.stringify(constant.match), JSON.stringify(`${anyOf(CONSTANTS)}(?![\\p{L}\\p{N}_])`));
}
