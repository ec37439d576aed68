/** Comments, strings and numbers are matched only to skip them. */
const TOKEN = /\/\*[^]*?(?:\*\/|$)|(?:\/\/|#).*|"(?:\\.|[^"\\\n])*"?|\.?[\p{L}\p{N}_]+[ \t]*[(:]?/gu;
const VARIABLE = /^[\p{L}_][\p{L}\p{N}_]*(?=[ \t]*$)/u;

/** The words of a lab that may be variables: not calls, fields or argument names. The debugger knows which are. */
export function variableNames(text: string): { name: string; offset: number }[] {
  return [...text.matchAll(TOKEN)].flatMap(({ 0: token, index: offset }) => {
    const name = VARIABLE.exec(token)?.[0];
    return name === undefined ? [] : [{ name, offset }];
  });
}
