const COMMENT_OR_LITERAL = /\/\/(?:\\\n|[^\n])*|\/\*[^]*?(?:\*\/|$)|"(?:\\[^]|[^"\\\n])*"|'(?:\\[^]|[^'\\\n])*'/g;

/** The text with its comments and the insides of its literals blanked, so that a pattern finds only code. */
export function codeOnly(text: string): string {
  return text.replace(COMMENT_OR_LITERAL, (found) =>
    found.startsWith('/') ? blanked(found) : `"${blanked(found.slice(1, -1))}"`,
  );
}

function blanked(text: string): string {
  return text.replace(/[^\n]/g, ' ');
}
