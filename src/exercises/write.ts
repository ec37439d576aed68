/** From a topic and a seed to the text of a lab. */
import { checkedLab } from '../language/analyse';
import { argumentsByName } from '../runtime/interpreter/call';
import { labExecution, runToEnd } from '../runtime/interpreter/run';
import { Emulator } from '../runtime/targets/emulator';
import { formatValue } from '../runtime/values/format-value';
import type { Value } from '../runtime/values/value';
import type { Topic } from './choice';
import { Dice } from './dice';
import type { Exercise, Question } from './exercise';
import { labText } from './lab-text';
import { buddyExercise } from './topics/buddy';
import { fitsExercise } from './topics/fits';
import { replacementExercise } from './topics/replacement';
import { segmentsExercise } from './topics/segments';
import { translationExercise } from './topics/translation';

const SETTERS: Readonly<Record<Topic, (dice: Dice) => Exercise>> = {
  fits: fitsExercise,
  buddy: buddyExercise,
  replacement: replacementExercise,
  translation: translationExercise,
  segments: segmentsExercise,
};

export async function writeExercise(topic: Topic, seed: number, { solved = false } = {}): Promise<string> {
  const dice = new Dice(seed);
  for (;;) {
    const exercise = SETTERS[topic](dice);
    const unsolved = labText(topic, seed, exercise);
    const answers = (await rightAnswers(unsolved)).map((right, index) => written(right, exercise.questions[index]));
    // A problem on which two fits or two policies agree would not show how they differ.
    if (new Set(answers).size === answers.length) return solved ? labText(topic, seed, exercise, answers) : unsolved;
  }
}

function written(answer: Value, question: Question | undefined): string {
  // -1 stands for a failure, and is not an address.
  return formatValue(answer, question?.radix ?? 'decimal').replaceAll('-0x1', '-1');
}

/** The answers that the lab itself uses for marking, so that the solution and the marking cannot disagree. */
async function rightAnswers(lab: string): Promise<Value[]> {
  const answers: Value[] = [];
  const execution = labExecution(checkedLab(lab).lab, new Emulator(), { output() {}, problem() {} });
  execution.monitor = () => {
    const { kind, pending } = execution;
    if (kind === 'call' && pending?.builtin.name === 'mark') answers.push(argumentsByName(pending).right ?? 0);
    return false;
  };
  await runToEnd(execution);
  return answers;
}
