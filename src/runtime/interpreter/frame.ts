import type { Site } from '../../model/allocator-state';
import type { PendingCall } from './call';
import type { FunctionCode } from '../compiler/code';
import type { Scope } from '../values/value';

export class Frame {
  /** The next instruction. */
  pc = 0;
  /** When its present statement began, and the one before that; 0 for none. Step Back goes straight there. */
  statementTick = 0;
  earlierTick = 0;

  constructor(
    readonly code: FunctionCode,
    /** The innermost scope at `pc`. */
    public scope: Scope,
    /** What the caller names the result. */
    readonly resultName?: string,
    /** The rest of the built-in that called this function. */
    readonly resumes?: PendingCall,
  ) {}

  /** Where its last instruction came from: for a caller, the call. */
  get site(): Site {
    return this.code.instructions[this.pc - 1]?.site ?? this.code.site;
  }
}
