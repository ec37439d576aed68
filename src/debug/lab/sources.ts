import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import type { Place } from '../../base/input-error';
import { t, translated } from '../../base/messages';
import type { Site } from '../../model/allocator-state';
import type { Listing } from '../../kernel/core/decision';
import { shellCommands } from '../../runtime/shell/functions';
import type { Client } from '../protocol/client';
import { stopAmong, type Program } from './program';

/** A read-only text that exists only in the adapter. */
export interface InnerSource {
  /** `shell`, `console`, or a listing's name. */
  readonly key: string;
  readonly text: string;
  /** Where a breakpoint can stop in it. */
  readonly stops: readonly Place[];
}

/** References hold for the whole process, so that a breakpoint in a listing outlives a restart. */
const inner: InnerSource[] = [];

export function innerSource(reference: number | undefined): InnerSource | undefined {
  return inner[(reference ?? 0) - 1];
}

export function innerStopFrom(source: InnerSource, place: Place): Place | undefined {
  return stopAmong(source.stops, place);
}

export function listingSource({ name, text, lines }: Listing): Dap.Source {
  const stops = Object.values(lines)
    .sort((a, b) => a - b)
    .map((line) => ({ line, column: 1 }));
  return register({ key: name, text: text.replace(/\S.*/g, translated), stops }, t('outline of the algorithm'));
}

export function entrySource(text: string): Dap.Source {
  return register({ key: 'console', text, stops: [] }, t('typed in the Debug Console'));
}

/** The source that a site is in; none for what boot did or what was typed. */
export function siteSource({ source }: Site, program: Program, client: Client): Dap.Source | undefined {
  if (source === 'boot' || source === 'console') return undefined;
  if (source !== 'shell') {
    const file = source ?? program.file;
    return file === undefined ? undefined : client.source(file);
  }
  const commands = shellCommands();
  return register(
    { key: 'shell', text: commands.text, stops: commands.program.statements },
    t('built-in shell commands'),
  );
}

function register(source: InnerSource, origin: string): Dap.Source {
  const index = inner.findIndex(({ key, text }) => key === source.key && text === source.text);
  return { name: `${source.key}.memlab`, sourceReference: index < 0 ? inner.push(source) : index + 1, origin };
}
