/** At a stop in C, puts the C's frames on top of the lab's, and lets them answer what is asked about them. */
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { isCodeStep } from '../../../student-code/code-step';
import { CInspection } from '../../c/inspection/c-inspection';
import type { LabRun } from '../lab-run';

/** A lab's frames are numbered from 1, and never reach this number. */
const FIRST_FRAME = 1_000_000;

/** Undefined unless the run is stopped in C and `frameId` is one of its frames. Without an id, the top one is meant. */
export function inspectionAt(run: LabRun, frameId?: number): CInspection | undefined {
  const { history, code, client, tree, machine } = run;
  const step = history.decision;
  if (!code || !isCodeStep(step) || (frameId ?? FIRST_FRAME) < FIRST_FRAME) return undefined;
  const host = { file: code, client, tree, machine, radix: run.radix.bind(run), lab: () => labAccess(run) };
  return new CInspection(host, step.position, { ...run.news, firstId: FIRST_FRAME });
}

export function labAccess({ execution }: Pick<LabRun, 'execution'>) {
  return { execution, scope: execution.thread.frames.at(-1)?.scope };
}

/** `ofLab` gives the lab's frames. */
export async function stackWithCode(
  inspection: CInspection,
  { startFrame = 0, levels }: Dap.StackTraceArguments,
  ofLab: () => readonly Dap.StackFrame[],
): Promise<Dap.StackTraceResponse['body']> {
  const all = [...(await inspection.stackFrames()), ...ofLab()];
  return { stackFrames: all.slice(startFrame, levels ? startFrame + levels : undefined), totalFrames: all.length };
}
