/** `check --serve`, for the editor: one process checks every save, so that the compiler stays loaded. */
import { createInterface } from 'node:readline';
import { buildLabSource } from '../../backends/wasm/compiler/lab-source';
import { checkCode } from '../../check/check-code';
import type { CheckReply, CheckRequest } from '../../model/kernel-report';
import { CompileError } from '../../model/source-problem';
import { sourcesFor } from '../../runtime/scripts/sources';
import { describeError } from '../support/errors';
import { flush, stdout } from '../support/output';
import { isAllocatorSource, labSaver } from './files';
import { openSource, SOURCE_LABS } from './open-source';

/** Answers each line of standard input with one of standard output, until the input ends. */
export async function serve(seed: number, seconds: number): Promise<void> {
  for await (const line of createInterface(process.stdin)) {
    stdout.line(JSON.stringify(await answer(line, seed, seconds)));
    flush();
  }
}

async function answer(line: string, seed: number, seconds: number): Promise<CheckReply> {
  let sources: string[] | undefined;
  try {
    const request = JSON.parse(line) as CheckRequest;
    if ('build' in request) {
      sources = sourcesFor(request.program, request.build, request.text);
      return { sources, problems: sources.length > 0 ? (await buildLabSource(sources)).problems : [] };
    }
    const { path, labFolder } = request;
    if (!isAllocatorSource(path)) return {};
    const saveLab = labSaver(labFolder, [path])(path);
    return { report: await checkCode(path, () => openSource(path), { seed, seconds, saveLab, labs: SOURCE_LABS }) };
  } catch (error) {
    return {
      sources,
      error: describeError(error).message,
      problems: error instanceof CompileError ? error.problems : undefined,
    };
  }
}
