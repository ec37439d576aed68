// One-line bugs, made by rule from an allocator's text.

const swap = (pairs) => (found) => pairs[found];
const KEYWORDS = /^(unsigned|long|int|char|struct|sizeof|if|while|for|return|word)$/;

/** Each rule gives the changed forms of one line. */
const RULES = {
  'statement left out': (line) => (isPlainStatement(line) ? [line.replace(/\S.*/, ';')] : []),
  'bound moved by one': each(/(?<= )[<>]=?(?= )/g, swap({ '<': '<=', '<=': '<', '>': '>=', '>=': '>' })),
  'test reversed': each(/(?<= )[=!]=(?= )/g, swap({ '==': '!=', '!=': '==' })),
  'wrong sign': each(/(?<= )[+-]=?(?= )/g, swap({ '+': '-', '-': '+', '+=': '-=', '-=': '+=' })),
  'term left out': each(/ [+-] (?:[A-Z]{2,}\b|sizeof\([\w ]+\)|\d+\b)/g, () => ''),
  'header too many': each(/ [+-] (?:[A-Z]{2,}\b|sizeof\([\w ]+\))/g, (term) => term + term),
  'set for add': each(/(?<= )[+-]=(?= )/g, () => '='),
  'and for or': each(/&&|\|\|/g, swap({ '&&': '||', '||': '&&' })),
  'link cut': each(/(?<=(?:next\w*|first\w*|head|chain|\*link) = )(?!0;|END;|NONE;)[^;]+(?=;$)/g, () => '0'),
  'never set': (line) => (/^\s+[a-zA-Z][\w ]* \*?\w+ = 0;$/.test(line) ? [line.replace(' = 0', '')] : []),
  'no return': each(/return (?=[a-z(].*;$)/g, () => ''),
  'wrong variable': (line, variables) =>
    [...variables].flatMap(([name, type]) => {
      const kin = [...variables.keys()].filter((other) => variables.get(other) === type);
      const other = kin[(kin.indexOf(name) + 1) % kin.length];
      return other === name ? [] : each(new RegExp(`(?<![>.\\w])${name}\\b`, 'g'), () => other)(line);
    }),
};

function each(pattern, replace) {
  return (line) =>
    [...line.matchAll(pattern)].map(
      ({ 0: found, index }) => line.slice(0, index) + replace(found) + line.slice(index + found.length),
    );
}

function isPlainStatement(line) {
  return /;$/.test(line) && !/^\s*(return\b|[a-zA-Z][\w ]* \*?\w+( =|;))/.test(line);
}

function declaredIn(line) {
  return [...line.matchAll(/(?:^\s+|[(,] ?)([a-zA-Z][\w ]* \*?)(\w+)(?= =|[;,)])/g)]
    .filter(([, type, name]) => !KEYWORDS.test(name) && !type.startsWith('return'))
    .map(([, type, name]) => [name, type]);
}

/** Every bug that the rules can plant in the allocator's functions: its rule, function, line (from 1) and text. */
export function allBugs(text) {
  const lines = text.split('\n');
  const bugs = [];
  let [name, variables] = [undefined, new Map()];
  for (const [index, line] of lines.entries()) {
    if (lines[index + 1] === '{') [name, variables] = [/(\w+)\(/.exec(line)[1], new Map()];
    else if (line === '}') name = undefined;
    else if (name && !name.includes('Walk') && !/^\s*\/\*/.test(line)) {
      for (const [rule, apply] of Object.entries(RULES)) {
        for (const changed of apply(line, variables)) {
          bugs.push({ rule, function: name, line: index + 1, changed, text: lines.with(index, changed).join('\n') });
        }
      }
    }
    for (const [variable, type] of declaredIn(line)) variables.set(variable, type);
  }
  return bugs;
}

/** `count` of them. The rules take turns, so that all are used equally, and `seed` picks within a rule. */
export function someBugs(text, count, seed) {
  const groups = Object.keys(RULES).map((rule) => allBugs(text).filter((bug) => bug.rule === rule));
  const chosen = [];
  let state = seed;
  while (chosen.length < count && groups.some((group) => group.length > 0)) {
    for (const group of groups.filter(({ length }) => length > 0)) {
      state = (state * 48271 + 11) % 2147483647;
      chosen.push(...group.splice(state % group.length, 1));
    }
  }
  return chosen.slice(0, count);
}

/** A statement that is left out has no line, so the lines of code on each side of its place stand for it. */
export function rightLines({ rule, line, text }) {
  if (rule !== 'statement left out') return [line];
  const code = text
    .split('\n')
    .flatMap((each, index) => (/^\s+[^/]*\w/.test(each) && !/^\W*else\W*$/.test(each) ? [index + 1] : []));
  return [code.findLast((number) => number < line), line, code.find((number) => number > line)];
}
