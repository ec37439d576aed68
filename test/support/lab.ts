import { checkedLab } from '../../src/language/analyse';
import { Emulator } from '../../src/runtime/targets/emulator';
import { labExecution, runToEnd } from '../../src/runtime/interpreter/run';

/**
 * Runs a lab in this process. A mistake in it is thrown. With `explain`, `story` has each decision's sentence
 * and `decisions` the decisions themselves.
 */
export async function runLab(text, { explain = false, overrides = {}, timeoutSeconds = 30 } = {}) {
  const emulator = new Emulator(overrides);
  const run = { output: '', problems: [], calls: [], tests: [], decisions: [], story: [] };
  const decision = (made) => {
    run.decisions.push(made);
    run.story.push(made.say());
  };
  const execution = labExecution(checkedLab(text).lab, emulator, {
    output: (printed) => void (run.output += printed),
    problem: (problem) => void run.problems.push(problem),
    called: (call) => void run.calls.push(call),
    testEnded: ({ name }, ok) => void run.tests.push({ name, ok }),
    ...(explain && { decision }),
  });
  await runToEnd(execution, { timeoutSeconds });
  const errors = run.problems.filter(({ severity }) => severity === 'error');
  return { ...run, errors, ok: execution.ok, emulator, execution, snapshot: emulator.snapshot() };
}
