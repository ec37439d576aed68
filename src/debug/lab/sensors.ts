/** What data breakpoints and watches notice. */
import { t } from '../../base/messages';
import type { ByteRange } from '../../model/snapshot';
import type { Replayable } from '../../runtime/targets/target';
import type { Execution } from '../../runtime/interpreter/execution';
import type { Scope } from '../../runtime/values/value';
import type { Watch } from '../protocol/requests';
import type { VariablePath, Watched } from './data-id';

/** A list is compared at every point, so only this many of its items are watched. */
const WATCHED_ITEMS = 256;

export interface Sensor {
  /** Takes the present state as the one to compare with. */
  reset(): void;
  onWrite?(address: number, length: number): void;
  /** What has happened since the last time this was asked, in a sentence. */
  poll(): string | undefined;
}

export function dataSensors(
  { label, variable, range }: Watched,
  execution: Execution,
  replayable: Replayable,
  exists: () => boolean,
): Sensor[] {
  return [
    ...(range ? [writeSensor(range, label, replayable, exists)] : []),
    ...(variable ? [variableSensor(variable, label, execution)] : []),
  ];
}

export function watchSensor(watch: Watch, replayable: Replayable): Sensor {
  if (watch.kind === 'write') return writeSensor(watch.range, watch.label, replayable);
  const isLive = (): boolean | undefined => {
    const block = replayable.booted?.allocators.byId(watch.allocator)?.blocks.at(watch.address);
    return replayable.booted && block?.call === watch.call && !block.freedAt;
  };
  let live = isLive();
  return {
    reset: () => void (live = isLive()),
    poll() {
      const was = live;
      live = isLive();
      return was === true && live === false ? t('{0} was freed', watch.label) : undefined;
    },
  };
}

/** `exists` is false while the bytes belong to something else, as a local's do after its function has returned. */
export function writeSensor(range: ByteRange, label: string, replayable: Replayable, exists = () => true): Sensor {
  let written = false;
  return {
    reset: () => void (written = false),
    onWrite: (address, length) => void (written ||= replayable.reaches(range, address, length) && exists()),
    poll() {
      const sentence = written ? t('{0} was written', label) : undefined;
      written = false;
      return sentence;
    },
  };
}

function variableSensor({ scope: serial, name, indexes }: VariablePath, label: string, { thread }: Execution): Sensor {
  let scope: Scope | undefined;
  let last: readonly unknown[] | undefined;
  const look = (): readonly unknown[] | undefined => {
    scope ??= serial <= thread.scopesMade ? thread.scopeNumbered(serial) : undefined;
    // A scope that only a closure holds cannot change until it is visible again.
    if (!scope) return serial <= thread.scopesMade ? undefined : [undefined];
    let value = scope.values[scope.names.indexOf(name)];
    for (const index of indexes) value = Array.isArray(value) ? value[index] : undefined;
    return Array.isArray(value) ? [value, value.length, ...value.slice(0, WATCHED_ITEMS)] : [value];
  };
  const reset = (): void => {
    scope = undefined;
    last = look();
  };
  reset();
  return {
    reset,
    poll() {
      const was = last;
      last = look();
      const changed = was && last?.[0] !== undefined && last.some((part, index) => part !== was[index]);
      return changed ? t('{0} has changed', label) : undefined;
    },
  };
}
