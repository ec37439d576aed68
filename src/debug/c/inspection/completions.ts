import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { InputError } from '../../../base/input-error';
import type { FrameValues, NamedValue, SourceFrame } from './source-frame';

const PART_OF_NAME = /[\p{ID_Continue}$]/u;

/** What may follow `typed` in the Debug Console. */
export async function completionsIn(frame: SourceFrame, typed: string): Promise<Dap.CompletionItem[]> {
  let start = typed.length;
  while (PART_OF_NAME.test(typed.charAt(start - 1))) start--;
  const [before, word] = [typed.slice(0, start).trimEnd(), typed.slice(start)];
  const arrow = ['->', '.'].find((mark) => before.endsWith(mark));
  const items = await frame.read((values) =>
    arrow ? members(values, lastOperand(before.slice(0, -arrow.length))) : names(frame, values, before),
  );
  const matching = items.filter(
    ({ label }) =>
      label.toLowerCase().startsWith(word.toLowerCase()) && (word.startsWith('_') || !label.startsWith('__')),
  );
  return [
    ...new Map(matching.toReversed().map((item) => [item.label, { ...item, length: word.length }])).values(),
  ].reverse();
}

function names(
  { file: { debugInfo }, names: visible }: SourceFrame,
  values: FrameValues,
  before: string,
): Dap.CompletionItem[] {
  const item = (type: Dap.CompletionItemType) => (label: string) => ({ label, type });
  const keyword = /\b(struct|union|enum)$/.exec(before.slice(-7))?.[0];
  if (keyword) {
    const tags = debugInfo.typeNames.filter((name) => name.startsWith(`${keyword} `));
    return tags.map((name) => item('class')(name.slice(keyword.length + 1)));
  }
  const variable = ({ name, value }: NamedValue) => ({ ...item('variable')(name), detail: value.type.name });
  return [
    ...[...values.locals, ...values.parameters, ...values.members, ...values.globals].map(variable),
    ...debugInfo.enumeratorNames.map(item('enum')),
    ...[...visible.macros].map(([label, { parameters }]) => item(parameters ? 'function' : 'value')(label)),
    ...debugInfo.typeNames.filter((name) => !name.includes(' ')).map(item('class')),
    ...['sizeof', 'struct', 'unsigned', 'NULL'].map(item('keyword')),
  ];
}

function members(values: FrameValues, owner: string): Dap.CompletionItem[] {
  try {
    const { type } = values.evaluation.dry.value(values.expression(owner));
    const record = type.kind === 'pointer' ? type.target : type;
    if (record.kind !== 'record') return [];
    return record.members().map((member) => ({ label: member.name, type: 'field', detail: member.type.name }));
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}

/** `((EMB *)p)->next` from `1 + ((EMB *)p)->next`. */
function lastOperand(text: string): string {
  let [start, depth] = [text.length, 0];
  for (; start > 0; start--) {
    const character = text.charAt(start - 1);
    const isArrow = text.startsWith('->', start - 1) || (start > 1 && text.startsWith('->', start - 2));
    // In `(int)p`, the brackets are a cast of the whole.
    if (depth === 0 && character === ')' && PART_OF_NAME.test(text.charAt(start))) break;
    if (')]'.includes(character)) depth++;
    else if ('(['.includes(character) && depth > 0) depth--;
    else if (depth === 0 && !isArrow && character !== '.' && !PART_OF_NAME.test(character)) break;
  }
  return text.slice(start);
}
