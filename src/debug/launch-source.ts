/** Starts a lab, a trace or the prompt on a student's source. */
import { existsSync, mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { openSource, workloadOf } from '../backends/wasm/lab/open-source';
import type { SourceTarget } from '../backends/wasm/lab/source-target';
import { InputError } from '../base/input-error';
import { t } from '../base/messages';
import { writeWholeFile } from '../base/whole-file';
import { isSourceFile, workloadPath } from '../model/source-files';
import { formatSourceProblem } from '../model/source-problem';
import { LabDebuggee } from './lab/lab-debuggee';
import { openProgram } from './lab/program';
import type { Debuggee, Session } from './protocol/debuggee';
import { fileKey, localPath } from './protocol/paths';
import type { LaunchOptions } from './protocol/requests';

export async function launchSource(
  sources: readonly string[],
  given: LaunchOptions,
  session: Session,
  signal: AbortSignal,
): Promise<Debuggee> {
  const { client } = session;
  const target = await openSource(sources, { ...given, signal, isDebugged: !given.noDebug });
  const { file } = target.machine;
  for (const problem of file.problems) {
    client.output(
      'console',
      `${formatSourceProblem({ ...problem, file: basename(problem.file) })}\n`,
      client.source(problem.file),
      problem,
    );
  }
  const options = { ...given, ...workloadOptions(sources[0] ?? '', given, target, session) };
  return new LabDebuggee(session, options, openProgram(options, target), target, file);
}

/** A C file runs its workload. That is written beside it the first time, so that the user can read and change it. */
function workloadOptions(
  source: string,
  { program }: LaunchOptions,
  target: SourceTarget,
  { client }: Session,
): LaunchOptions {
  const [path, beside] = [localPath(program ?? '') ?? '', workloadPath(source)];
  if (!isSourceFile(path) && fileKey(path) !== fileKey(beside)) return {};
  if (existsSync(beside)) return isSourceFile(path) ? { program: beside, text: undefined } : {};
  let written = beside;
  try {
    writeWholeFile(beside, workloadOf(target, basename(source)));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    written = join(mkdtempSync(join(tmpdir(), 'memory-lab-')), basename(beside));
    writeWholeFile(written, workloadOf(target, source));
  }
  const note = t(
    'The calls that will run are in {0}. You can change that file.',
    dirname(written) === dirname(source) ? basename(written) : written,
  );
  client.output('console', `${note}\n`, client.source(written), { line: 1, column: 1 });
  return { program: written, text: undefined };
}
