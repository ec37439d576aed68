/** Whole sessions, message by message. After a change that is meant, update them with `vitest -u` and read the diff. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { connect, launched, stoppedAt } from '../support/debugger';
import { LOOP, PAGED, POOL } from './labs';

const FOLDER = join(import.meta.dirname, 'transcripts');
/** A new process numbers its variable references from 1. */
const QUIET = { views: false, ownProcess: true };

async function expectTranscript(client, name) {
  await client.ask('threads');
  const lines = client.log.map(({ type, command, event, success, body, message, arguments: args }) => {
    if (type === 'request') return `> ${command} ${command === 'initialize' ? '' : JSON.stringify(args)}`;
    if (type === 'event') return `! ${event} ${JSON.stringify(body) ?? ''}`;
    if (command === 'initialize' && name !== 'breakpoints') return '<';
    return success ? `< ${JSON.stringify(body) ?? ''}` : `< FAILED ${message}`;
  });
  const transcript = `${lines.map((line) => line.trimEnd()).join('\n')}\n`;
  await expect(transcript.replaceAll(JSON.stringify(client.program), '"LAB"')).toMatchFileSnapshot(
    join(FOLDER, `${name}.txt`),
  );
}

test('breakpoints', async () => {
  const lab = await launched(LOOP, QUIET);
  await lab.ask('breakpointLocations', { source: { path: lab.program }, line: 1, endLine: 4 });
  await lab.breakAt({ line: 7, condition: 'i > 1', hitCondition: '2' }, { line: 8, logMessage: 'total is {total}' });
  await lab.breakOn({ name: 'twice', condition: 'n == 5' });
  await lab.begin();
  await lab.go('continue');
  await lab.ask('stackTrace', { threadId: 1, startFrame: 1, levels: 1 });
  await lab.ask('restart');
  await lab.halt();
  await lab.go('terminate');
  await expectTranscript(lab, 'breakpoints');
});

test('exceptions', async () => {
  const lab = await launched('let a = malloc(8)\nlet b = malloc(80)\nfree(a)\nfree(a)\nprint("on")', QUIET);
  await lab.tickBoxes({ filterId: 'alloc', condition: 'size > 8' }, 'memory-error');
  await lab.begin();
  await lab.values('Arguments');
  await lab.go('continue');
  await lab.ask('exceptionInfo', { threadId: 1 });
  await lab.go('continue');
  await expectTranscript(lab, 'exceptions');
});

test('variables', async () => {
  const lab = await stoppedAt(5, POOL, QUIET);
  const { parent } = await lab.variable('Locals', 'a');
  await lab.children(await lab.variable('Locals', 'a'), { format: { hex: true } });
  await lab.ask('setVariable', { variablesReference: parent, name: 'b', value: 'a + 4' });
  await lab.ask('setExpression', { expression: 'read32(a)', value: '42' });
  await lab.value('read32(a)', 'hover');
  await lab.value('holes(dp)', 'clipboard');
  await lab.value('free(a)', 'watch').catch(() => undefined);
  await lab.ask('completions', { text: 'dPartitionW', column: 12 });
  await lab.value('dPartitionWalkByAddr(dp)', 'repl');
  await expectTranscript(lab, 'variables');
});

test('time', async () => {
  const lab = await stoppedAt(8, POOL, QUIET);
  await lab.go('stepIn');
  await lab.ask('source', { sourceReference: lab.frames[0].source.sourceReference });
  await lab.go('next');
  await lab.values('Locals');
  await lab.go('stepOut');
  await lab.go('stepBack');
  const { dataId } = await lab.ask('dataBreakpointInfo', { name: '0x105afc', asAddress: true, bytes: 1 });
  await lab.ask('setDataBreakpoints', { breakpoints: [{ dataId, accessType: 'write' }] });
  await lab.go('reverseContinue');
  await lab.ask('memoryLab/history', { first: 1, count: 2 });
  await expectTranscript(lab, 'time');
});

test('memory', async () => {
  const lab = await stoppedAt(4, PAGED, QUIET);
  await lab.ask('readMemory', { memoryReference: '0xc0100000', count: 4 });
  await lab.ask('writeMemory', { memoryReference: 'physical:0x200000', data: 'Kg==' });
  await lab.ask('readMemory', { memoryReference: '0xc0100000', count: 4 });
  await expectTranscript(lab, 'memory');
});

/** What a client sends to use each capability. */
const USES = {
  supportsConfigurationDoneRequest: /^> configurationDone/m,
  supportsRestartRequest: /^> restart/m,
  supportsTerminateRequest: /^> terminate/m,
  supportsConditionalBreakpoints: /^> setBreakpoints .*"condition"/m,
  supportsHitConditionalBreakpoints: /^> setBreakpoints .*"hitCondition"/m,
  supportsLogPoints: /^> setBreakpoints .*"logMessage"/m,
  supportsBreakpointLocationsRequest: /^> breakpointLocations/m,
  supportsFunctionBreakpoints: /^> setFunctionBreakpoints/m,
  supportsDataBreakpoints: /^> setDataBreakpoints/m,
  supportsDataBreakpointBytes: /^> dataBreakpointInfo .*"asAddress"/m,
  supportsExceptionFilterOptions: /^> setExceptionBreakpoints .*"condition"/m,
  supportsExceptionInfoRequest: /^> exceptionInfo/m,
  supportsStepBack: /^> stepBack[^]*^> reverseContinue/m,
  supportsDelayedStackTraceLoading: /^> stackTrace .*"startFrame"/m,
  supportsEvaluateForHovers: /^> evaluate .*"hover"/m,
  supportsClipboardContext: /^> evaluate .*"clipboard"/m,
  supportsValueFormattingOptions: /^> variables .*"hex"/m,
  supportsSetVariable: /^> setVariable/m,
  supportsSetExpression: /^> setExpression/m,
  supportsCompletionsRequest: /^> completions/m,
  supportsReadMemoryRequest: /^> readMemory/m,
  supportsWriteMemoryRequest: /^> writeMemory/m,
};

test('the transcripts cover each capability that is declared', async () => {
  const { capabilities } = await connect();
  const all = readdirSync(FOLDER)
    .map((file) => readFileSync(join(FOLDER, file), 'utf8'))
    .join('');
  const declared = Object.keys(capabilities).filter((name) => capabilities[name] === true);
  expect(declared.filter((name) => !USES[name]?.test(all))).toEqual([]);
});
