/** Why the run stopped, as the `stopped` event and `exceptionInfo` tell it. */
export interface Stop {
  readonly reason:
    'entry' | 'step' | 'pause' | 'goto' | 'breakpoint' | 'function breakpoint' | 'data breakpoint' | 'exception';
  readonly description?: string;
  /** A sentence for the views: the event that caused the stop, such as a write or a page fault. */
  readonly cause?: string;
  readonly hitBreakpointIds?: number[];
  /** What a check box stopped on. Only the reason `exception` shows it as an error. */
  readonly exception?: { readonly kind: string; readonly message: string };
}

export const STEP: Stop = { reason: 'step' };
