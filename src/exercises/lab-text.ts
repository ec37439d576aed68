/** Lays an exercise out as a lab. */
import { textWidth } from '../base/text-width';
import { t } from '../base/messages';
import { formatTable } from '../base/table';
import { BLANK } from '../runtime/builtins/marking';
import { TOPICS, type Topic } from './choice';
import { BLANK_NAME, type Exercise, type Paragraph } from './exercise';

/** With the `// `, a line fits beside the side bar on a small screen. */
const COMMENT_COLUMNS = 77;
/** A line may break after a space or before a Chinese character, but not inside `[ ]` or after `（`. */
const BREAKS = /(?<= )(?![^[]*\])|(?<![（[])(?=\p{Script=Han})(?![^[]*\])/u;

/** With `answers`, it is the solved lab. */
export function labText(topic: Topic, seed: number, exercise: Exercise, answers?: readonly string[]): string {
  const title = t('Exercise: {0} ({1}, seed {2})', TOPICS[topic](), topic, seed);
  const howTo = answers
    ? t('The answers are filled in. To get a worked solution, export a report of this lab.')
    : t(
        'Replace each {0} with your answer. To check an answer, click the button beside its question, or use memory-lab run. To see the solution step by step, set a breakpoint on the line that calls mark, press F5, and then F11.',
        BLANK_NAME,
      );
  const questions = exercise.questions.map(({ ask, blank, right }, index) =>
    [
      comment(ask),
      `test "${t('Question {0}', index + 1)}" {`,
      `  let answer = ${answers?.[index] ?? blank}`,
      `  mark(answer, ${right})`,
      '}',
    ].join('\n'),
  );
  const blankLine = `let ${BLANK_NAME} = "${BLANK}" // ${t('This line defines the blank. Leave it as it is.')}`;
  const parts = [
    [`// ${title}`, ...[howTo, ...exercise.statement].map(comment)].join('\n//\n'),
    answers ? exercise.setUp : `${blankLine}\n${exercise.setUp}`,
    ...questions,
    `${comment(t('The code below computes the right answers. You do not need to change it.'))}\n\n${exercise.functions}`,
  ];
  return `${parts.join('\n\n')}\n`;
}

function comment(paragraph: Paragraph): string {
  const lines = typeof paragraph === 'string' ? wrap(paragraph) : formatTable(paragraph).map((row) => `  ${row}`);
  return lines.map((line) => `// ${line}`).join('\n');
}

function wrap(text: string): string[] {
  const lines = [];
  let line = '';
  for (const piece of text.split(BREAKS)) {
    if (textWidth(line + piece.trimEnd()) > COMMENT_COLUMNS) {
      lines.push(line.trimEnd());
      line = '';
    }
    line += piece;
  }
  return [...lines, line];
}
