import { t } from '../../base/messages';
import type { Listener } from '../../runtime/interpreter/listener';
import { EXIT } from '../support/errors';
import { stdout } from '../support/output';
import { printNote, printProblem } from '../support/remarks';

/** Prints a run as it happens. After `mostNotes` notes, it says that it will not print the rest. */
export function printer(file: string, mostNotes = Infinity): Listener {
  let notes = 0;
  let midLine = false;
  return {
    output(text) {
      if (text) midLine = !text.endsWith('\n');
      stdout.write(text);
    },
    problem(problem) {
      // Set now, since a closed pipe ends the command at once.
      if (problem.severity === 'error') process.exitCode = EXIT.failed;
      if (problem.severity === 'error' || ++notes <= mostNotes) printProblem(file, problem);
      else if (notes === mostNotes + 1)
        printNote(file, t('later failed requests are counted, but not shown'), problem.site);
    },
    testEnded({ name }, ok) {
      stdout.line(`${midLine ? '\n' : ''}${verdict(ok)} ${name}`);
      midLine = false;
    },
  };
}

export function verdict(ok: boolean): string {
  return ok ? stdout.paint('green', t('PASS')) : stdout.paint('red', t('FAIL'));
}
