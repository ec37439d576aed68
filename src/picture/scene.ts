import { hex } from '../base/format';
import { t } from '../base/messages';
import type { Site } from '../model/allocator-state';
import { changesBetween, type Changes } from '../model/changes';
import type { Snapshot } from '../model/snapshot';

/** A moment to draw, with what the step that led to it changed. */
export interface Scene {
  readonly snapshot: Snapshot;
  readonly changes: Changes;
  /** Whether sizes are written in hex. */
  readonly hex: boolean;
}

export function sceneOf(snapshot: Snapshot, previous?: Snapshot, inHex = true): Scene {
  return { snapshot, changes: changesBetween(previous, snapshot), hex: inHex };
}

export function rangeText(start: number, end: number, write: (address: number) => string = hex): string {
  return `${write(start)} – ${write(end)}`;
}

export function allocatedWhere({ source, line }: Site): string {
  if (source === 'boot') return t('Allocated at boot');
  if (source === 'shell') return t('Allocated by a built-in shell command');
  return source ? t('Allocated at line {0} of {1}', line, source) : t('Allocated at line {0}', line);
}
