import type { Comparison } from '../../model/comparison';
import { applyPatch } from '../../model/patch';
import type { Snapshot } from '../../model/snapshot';
import type { SessionState } from '../../model/session-state';
import type { Timeline } from '../../model/timeline';
import { addressInPlay } from '../paging/walk';
import { sceneOf, type Scene } from '../scene';
import type { Tab, ToWebview } from './protocol';

/** All that the page has been told. */
export class Model {
  tab: Tab = 'map';
  session = 0;
  moment: SessionState | undefined;
  scene: Scene | undefined;
  ended = false;
  /** The call that the user is dragging to, until the debugger gets there. */
  destination: number | undefined;
  /** The address that the user asked to walk, and the one that the debugger last touched. */
  address: number | undefined;
  lastTouched: number | undefined;
  timeline: Timeline | undefined;
  timelineTrouble: string | undefined;
  compared: { readonly file: string; readonly comparison: Comparison } | undefined;
  /** By figure. */
  readonly bytes = new Map<string, { readonly start: number; readonly values: readonly number[] }>();

  get call(): number {
    return this.destination ?? this.moment?.call ?? 0;
  }

  get canTravel(): boolean {
    return !this.ended && this.moment?.canTravel === true;
  }

  take(message: ToWebview): void {
    switch (message.type) {
      case 'moment':
        return this.takeMoment(message);
      case 'tab':
        this.tab = message.tab;
        return;
      case 'address':
        this.address = message.address;
        return;
      case 'timeline':
        this.timeline = message.timeline ?? this.timeline;
        this.timelineTrouble = message.trouble;
        return;
      case 'comparison':
        this.compared = message;
        return;
      case 'bytes':
        this.bytes.set(message.id, message);
    }
  }

  private takeMoment({ session, patch, previous, ended }: Extract<ToWebview, { type: 'moment' }>): void {
    if (session !== this.session) this.timeline = this.timelineTrouble = this.lastTouched = undefined;
    const moment = applyPatch(this.moment, patch) as SessionState;
    const scene = sceneOf(moment.snapshot, applyPatch(moment.snapshot, previous) as Snapshot | undefined, moment.hex);
    Object.assign(this, { session, moment, scene, ended });
    this.lastTouched = addressInPlay(scene) ?? this.lastTouched;
    this.bytes.clear();
  }
}
