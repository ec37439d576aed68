/** Decides whether a breakpoint can be set in a lab or trace, and where. */
import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import { BUILTINS } from '../../language/catalogue';
import { nearest } from '../../language/suggest';
import { isCFile } from '../../model/source-files';
import { CALL_GROUPS } from '../../model/stop-filters';
import { Emulator } from '../../runtime/targets/emulator';
import { shellCommands } from '../../runtime/shell/functions';
import type { Breakpoint, Subject } from '../breakpoints/breakpoints';
import { labFlaw } from '../breakpoints/lab-language';
import { exceptionFilters } from '../protocol/capabilities';
import { fileKey } from '../protocol/paths';
import { isRange, readDataId } from './data-id';
import { openProgram, type Program } from './program';
import { innerSource, innerStopFrom } from './sources';

type LineSubject = Extract<Subject, { kind: 'line' }>;

export function bindTo(program: Program, breakpoint: Breakpoint, canWatch: boolean): string | undefined {
  const { subject } = breakpoint;
  const flaw = labFlaw(breakpoint);
  if (flaw) return flaw;
  switch (subject.kind) {
    case 'line':
      return bindLine(program, breakpoint, subject);
    case 'function':
      return functionRefusal(subject.name, program.functions);
    case 'filter':
      return filterRefusal(subject.filter);
    case 'data':
    case 'watch':
      if (!canWatch) return t('Data breakpoints work only on the emulator.');
      return isWatchable(subject) ? undefined : t('This is not something that can be watched.');
  }
}

/** Breakpoints may come before the launch. Then they are checked against their own file, and again after the launch. */
export function bindBeforeLaunch(breakpoint: Breakpoint): string | undefined {
  const { subject } = breakpoint;
  if (subject.kind === 'filter') return filterRefusal(subject.filter);
  if (subject.kind !== 'line' || isCFile(subject.source.path ?? '')) return undefined;
  try {
    const program = openProgram({ program: subject.source.path ?? '' }, new Emulator());
    return labFlaw(breakpoint) ?? bindLine(program, breakpoint, subject);
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
}

export function isProgram({ file }: Program, path: string | undefined): boolean {
  return file !== undefined && path !== undefined && fileKey(path) === fileKey(file);
}

function bindLine(
  program: Program,
  breakpoint: Breakpoint,
  { source, asked, modified }: LineSubject,
): string | undefined {
  const inner = innerSource(source.sourceReference);
  if (!inner && !isProgram(program, source.path)) return t('This file is not the one that is running.');
  if (!inner && modified && hasChanged(program))
    return t('The file has changed since the launch. Restart to use this breakpoint.');
  breakpoint.place = inner ? innerStopFrom(inner, asked) : program.stopFrom(asked);
  return breakpoint.place ? undefined : t('Nothing runs at or after this line.');
}

function hasChanged({ file, text }: Program): boolean {
  try {
    return openProgram({ program: file }, new Emulator()).text !== text;
  } catch (error) {
    if (error instanceof InputError) return true;
    throw error;
  }
}

function isWatchable(subject: Extract<Subject, { kind: 'data' | 'watch' }>): boolean {
  if (subject.kind === 'data') return readDataId(subject.dataId) !== undefined;
  const { watch } = subject;
  return watch.kind === 'write' ? isRange(watch.range) : Number.isSafeInteger(watch.address + watch.call);
}

function functionRefusal(name: string, own: readonly string[]): string | undefined {
  const known = [...CALL_GROUPS, ...BUILTINS.keys(), ...own];
  if (known.includes(name) || shellCommands().program.functions.includes(name)) return undefined;
  const near = nearest(name, known);
  return near ? t('There is no function {0}. Did you mean {1}?', name, near) : t('There is no function {0}.', name);
}

function filterRefusal(name: string): string | undefined {
  return exceptionFilters().some(({ filter }) => filter === name) ? undefined : t('There is no filter {0}.', name);
}
