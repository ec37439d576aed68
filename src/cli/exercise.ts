import type { Command } from 'commander';
import { existsSync, statSync } from 'node:fs';
import { InputError } from '../base/input-error';
import { t } from '../base/messages';
import { writeWholeFile } from '../base/whole-file';
import { anySeed, parseSeed, parseTopic, TOPIC_NAMES } from '../exercises/choice';
import { printJson, stdout } from './support/output';

interface ExerciseFlags {
  readonly seed?: string;
  readonly answers?: true;
  readonly output?: string;
  readonly json?: true;
}

export function registerExercise(program: Command): void {
  program
    .command('exercise')
    .description(t('write a lab with a problem, and blanks for the answers'))
    .argument('<topic>', TOPIC_NAMES.join(', '))
    .option(
      '--seed <number>',
      t('chooses the problem; the same seed always gives the same one (default: a random seed)'),
    )
    .option('--answers', t('fill in the answers'))
    .option('-o, --output <file>', t('a new file to write (default: standard output)'))
    .option('--json', t('give the result as one JSON object'))
    .action(exercise);
}

async function exercise(typedTopic: string, flags: ExerciseFlags): Promise<void> {
  const topic = parseTopic(typedTopic);
  const seed = flags.seed === undefined ? anySeed() : parseSeed(flags.seed);
  const file = flags.output === '-' ? undefined : flags.output;
  const { writeExercise } = await import('../exercises/write');
  const lab = await writeExercise(topic, seed, { solved: flags.answers });
  if (file !== undefined) writeNewFile(file, lab);
  if (flags.json) printJson({ ok: true, topic, seed, file, lab });
  else if (file === undefined) stdout.write(lab);
  else stdout.line(t('wrote {0}, with seed {1}', file, seed));
}

/** An old file may hold a student's answers. */
function writeNewFile(path: string, text: string): void {
  if (existsSync(path) && statSync(path).isFile()) {
    throw new InputError(t('{0} exists already; choose another name, or delete it first', path));
  }
  writeWholeFile(path, text);
}
