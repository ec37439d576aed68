import { Emulator } from '../../src/runtime/targets/emulator';
import { openInput } from '../../src/runtime/scripts/input';
import { runToEnd, scriptExecution } from '../../src/runtime/interpreter/run';

/** Opens text or bytes as an input, or a file by `{ path }`. */
export function open(content, options = {}, name = 'input') {
  const emulator = new Emulator();
  const warnings = [];
  const source = content.path ? content : { name, bytes: Buffer.from(content) };
  const input = openInput(source, options, emulator, { warn: (warning) => warnings.push(warning) });
  return { ...input, emulator, warnings };
}

/** Runs a trace in this process, an operation at a time, as the debugger does. */
export async function runTrace(content, options = {}, name = 'input') {
  const { kind, script, titles, emulator, warnings } = open(content, options, name);
  if (!script) throw new Error(`this was taken for a ${kind}`);
  const run = { kind, titles, warnings, output: '', problems: [], calls: [] };
  const execution = scriptExecution(script, emulator, {
    output: (text) => void (run.output += text),
    problem: (problem) => void run.problems.push(problem),
    called: ({ builtin, args, site, result }) =>
      void run.calls.push({ name: builtin.name, args, line: site.line, result }),
  });
  await runToEnd(execution);
  return { ...run, ...script.summary(), ok: execution.ok, emulator };
}

/** `line:column message` of the error that a trace ends with. */
export function refusal(content, options = {}, name = 'input') {
  return runTrace(content, options, name).then(
    () => 'accepted',
    ({ place, message }) => `${place?.line}:${place?.column} ${message}`,
  );
}
