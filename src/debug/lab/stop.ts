/** Why the run stopped, as the `stopped` event and `exceptionInfo` tell it. */
export interface Stop {
  readonly reason:
    'entry' | 'step' | 'pause' | 'goto' | 'breakpoint' | 'function breakpoint' | 'data breakpoint' | 'exception';
  readonly description?: string;
  readonly hitBreakpointIds?: number[];
  readonly exception?: { readonly kind: string; readonly message: string };
}

export const STEP: Stop = { reason: 'step' };
