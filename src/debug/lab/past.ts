/** The requests of the History view and the timeline. */
import { hex } from '../../base/format';
import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import type { ByteRange } from '../../model/snapshot';
import { sampleLanes, type Timeline, type TimelineSample } from '../../model/timeline';
import { formatCall, formatResult, type FinishedCall } from '../../runtime/interpreter/call';
import type { Lookout, Moment } from '../../history/moment';
import type { CallEntry } from '../protocol/requests';
import { isRange } from './data-id';
import type { LabRun } from './lab-run';
import { writeSensor } from './sensors';

const MOST_ENTRIES = 1000;
const MOST_SAMPLES = 500;
/** Each sample takes a snapshot, so a machine with many blocks gets fewer. */
const MOST_SAMPLED_BLOCKS = 2_000_000;

export async function callEntries(run: LabRun, first: number, count: number): Promise<CallEntry[]> {
  const { history } = run;
  const from = Math.max(1, Math.floor(first));
  const last = Math.min(history.calls, from + Math.min(Math.floor(count), MOST_ENTRIES) - 1);
  if (history.replayable && known(run, from, last).length <= last - from) {
    await history.excursion(async () => {
      await history.goToCall(from);
      if (last > from) await history.forward({ atPoint: () => run.execution.calls >= last || undefined });
    });
  }
  return known(run, from, last);
}

/** For the History view of a session that has ended. */
export function lastCalls(run: LabRun): CallEntry[] {
  const { calls } = run.history;
  return known(run, Math.max(1, calls - MOST_ENTRIES + 1), calls);
}

function known(run: LabRun, from: number, last: number): CallEntry[] {
  const entries: CallEntry[] = [];
  for (let number = from; number <= last; number++) {
    const call = run.history.recentCall(number);
    if (call) entries.push(entryOf(run, call));
  }
  return entries;
}

function entryOf(run: LabRun, call: FinishedCall): CallEntry {
  const radix = run.radix() === 'decimal' ? 'decimal' : 'hex';
  const { number, failure, builtin, site } = call;
  return {
    call: number,
    text: formatCall(call, radix, call.handleName),
    result: formatResult(call, radix),
    failure: failure?.kind,
    group: builtin.groups?.[0],
    site,
  };
}

export function checkedCall({ history }: LabRun, call: number): number {
  if (Number.isInteger(call) && call >= 0 && call <= history.calls) return call;
  throw new InputError(t('the history has only calls 1 to {0}, so there is no call {1}', history.calls, call));
}

/** Goes to just after the last write to `range`, the present moment included. Booting counts as a write. */
export async function lastWrite(
  run: LabRun,
  range: ByteRange,
): Promise<{ moment: Moment; description: string } | undefined> {
  const { history } = run;
  const replayable = run.replayable();
  if (!isRange(range)) throw new InputError(t('{0} is not an address', range.address));
  const label = hex(range.address);
  const sensor = writeSensor(range, label, replayable);
  let machine = replayable.booted;
  const lookout: Lookout<string> = {
    begin: () => void (machine = replayable.booted),
    hears: () => true,
    onWrite: (address, length) => sensor.onWrite?.(address, length),
    atDecision: () => sensor.poll(),
    atPoint() {
      const booted = machine !== replayable.booted;
      machine = replayable.booted;
      const written = sensor.poll();
      if (written !== undefined || !booted) return written;
      const bytes = replayable.readBytes(range.address, Math.min(range.length, 4096), range.space);
      // An empty answer ends the search: what came before was another machine.
      return bytes.some(Boolean) ? t('{0} was written at boot', label) : '';
    },
  };
  const { tick, decision } = history.moment;
  history.interrupted = false;
  return history.excursion(async () => {
    const description = await history.backward(lookout, { tick, decision: decision + 1 });
    return description ? { moment: history.moment, description } : undefined;
  });
}

/**
 * Samples a history. The sampled calls are multiples of a power of two, so most samples are reused as the history
 * grows.
 */
export class TimelineSampler {
  private samples = new Map<number, TimelineSample>();
  private era = 0;

  constructor(private readonly run: LabRun) {}

  async timeline(wanted: number): Promise<Timeline> {
    const { history } = this.run;
    const replayable = this.run.replayable();
    if (this.era !== history.era) this.samples.clear();
    this.era = history.era;
    const numbers = sampledCalls(history.calls, await this.affordable(wanted));
    const missing = numbers.filter((call) => !this.samples.has(call));
    const sampleMissing = async (): Promise<void> => {
      for (const call of missing) {
        await history.goToCall(call);
        const [entry] = known(this.run, call, call);
        this.samples.set(call, {
          call,
          label: entry ? `${entry.text} = ${entry.result}` : '',
          lanes: sampleLanes(replayable.snapshot()),
        });
      }
    };
    if (missing.length > 0) await history.excursion(sampleMissing);
    const samples = numbers.flatMap((call) => this.samples.get(call) ?? []);
    this.samples = new Map(samples.map((sample) => [sample.call, sample]));
    return { calls: history.calls, samples };
  }

  private async affordable(wanted: number): Promise<number> {
    const { allocators, pools } = await this.run.snapshot();
    const blocks = [...allocators, ...pools].reduce((sum, each) => sum + each.blocks.length, 0);
    return Math.max(2, Math.min(wanted || MOST_SAMPLES, MOST_SAMPLES, MOST_SAMPLED_BLOCKS / blocks));
  }
}

function sampledCalls(calls: number, most: number): number[] {
  const stride = 2 ** Math.max(0, Math.ceil(Math.log2(calls / Math.floor(most))));
  return Array.from({ length: Math.ceil(calls / stride) }, (_, index) => Math.min(calls, (index + 1) * stride));
}
