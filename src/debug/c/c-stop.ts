import type { CodePosition } from '../../student-code/position';
import type { Stop } from '../lab/stop';
import type { InspectionOptions } from './inspection/c-inspection';

export interface CStop extends Stop, Pick<InspectionOptions, 'returned' | 'isAtCall'> {
  /** Where a fault happened, if the machine itself has gone on to a handler. */
  readonly position?: CodePosition;
}
