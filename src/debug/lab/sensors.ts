/** What data breakpoints and watches notice. */
import { t } from '../../base/messages';
import type { ByteRange } from '../../inspect/snapshot';
import type { Emulator } from '../../runtime/emulator';
import type { Execution } from '../../runtime/execution';
import { scopeChain } from '../../runtime/scope';
import type { Value } from '../../runtime/value';
import type { Watch } from '../requests';
import type { VariablePath, Watched } from './data-id';

export interface Sensor {
  /** Takes the present state as the one to compare with. */
  reset(): void;
  onWrite?(address: number, length: number): void;
  /** What has happened since the last time this was asked, in a sentence. */
  poll(): string | undefined;
}

export function dataSensors({ label, variable, range }: Watched, execution: Execution, emulator: Emulator): Sensor[] {
  return [
    ...(range ? [writeSensor(range, label, emulator)] : []),
    ...(variable ? [variableSensor(variable, label, execution)] : []),
  ];
}

export function watchSensor(watch: Watch, emulator: Emulator): Sensor {
  if (watch.kind === 'write') return writeSensor(watch.range, watch.label, emulator);
  const isLive = (): boolean | undefined => {
    const block = emulator.booted?.allocators.byId(watch.allocator)?.blocks.at(watch.address);
    return emulator.booted && block?.call === watch.call && !block.freedAt;
  };
  return changeSensor(isLive, (was, is) =>
    was === true && is === false ? t('{0} was freed', watch.label) : undefined,
  );
}

export function writeSensor(range: ByteRange, label: string, emulator: Emulator): Sensor {
  let written = false;
  return {
    reset: () => void (written = false),
    onWrite: (address, length) => void (written ||= emulator.reaches(range, address, length)),
    poll() {
      const sentence = written ? t('{0} was written', label) : undefined;
      written = false;
      return sentence;
    },
  };
}

function variableSensor(path: VariablePath, label: string, execution: Execution): Sensor {
  // A list counts as changed when it grows or shrinks.
  const read = (): Value | undefined => {
    const value = valueAt(path, execution);
    return Array.isArray(value) ? `[${value.length}]` : value;
  };
  return changeSensor(read, (_, is) => (is === undefined ? undefined : t('{0} has changed', label)));
}

function changeSensor<T>(read: () => T, say: (was: T, is: T) => string | undefined): Sensor {
  let last = read();
  return {
    reset: () => void (last = read()),
    poll() {
      const was = last;
      last = read();
      return was === last ? undefined : say(was, last);
    },
  };
}

function valueAt({ frame, level, name, indexes }: VariablePath, { thread }: Execution): Value | undefined {
  const scope = scopeChain(thread.frames[frame]?.scope)[level];
  let value = scope?.values[scope.names.indexOf(name)];
  for (const index of indexes) value = Array.isArray(value) ? value[index] : undefined;
  return value;
}
