const code = (text) => `\`${text}\``;
const prose = (text) => text.replace(/[|<*]/g, '\\$&');

function table(head, rows) {
  return [head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

function entry(builtin, signature) {
  const { name, parameters, help, example, fields, kernel, groups } = builtin;
  const takes = ({ type, choices }) => choices?.map((choice) => code(JSON.stringify(choice))).join(', ') ?? type;
  return [
    `### ${name}`,
    code(signature(name, parameters)),
    [
      prose(help()),
      fields && `Fields: ${fields.map(code).join(', ')}.`,
      kernel && `Needs the ${kernel} kernel.`,
      groups && `Stops at the ${groups.map(code).join(' and ')} breakpoint.`,
    ]
      .filter(Boolean)
      .join(' '),
    parameters.length > 0 &&
      table(
        ['parameter', 'takes', 'meaning'],
        parameters.map((parameter) => [code(parameter.name), takes(parameter), prose(parameter.help())]),
      ),
    `Example: ${code(example)}`,
  ].filter(Boolean);
}

/** The text of docs/builtins.md. */
export function referencePage({ SECTIONS, BUILTINS, CONSTANTS, signature }) {
  const link = (name) => `[${name}](#${name.toLowerCase()})`;
  const paragraphs = [
    '<!-- Written by `node scripts/generate.mjs` from src/language/catalogue. -->',
    '# Built-ins',
    'Any argument may be given by position or by name. `name: value` shows a default, `name?` may be left out, and ' +
      '`...name` takes any number of arguments. The [language](language.md) page has the rest.',
    table(
      ['section', 'built-ins'],
      SECTIONS.map(({ title, builtins }) => [title(), Object.keys(builtins).map(link).join(', ')]),
    ),
    '## Constants',
    table(
      ['name', 'value', 'meaning'],
      [...CONSTANTS].map(([name, { value, help }]) => [code(name), value, prose(help())]),
    ),
    ...SECTIONS.flatMap(({ title, builtins }) => [
      `## ${title()}`,
      ...Object.keys(builtins).flatMap((name) => entry(BUILTINS.get(name), signature)),
    ]),
  ];
  return `${paragraphs.join('\n\n')}\n`;
}
