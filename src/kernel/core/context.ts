import type { Site } from '../../model/allocator-state';
import type { Observer } from './decision';

export type FailureKind =
  | 'out-of-memory'
  | 'invalid-argument'
  | 'invalid-free'
  | 'double-free'
  | 'overflow'
  | 'use-after-free'
  | 'corrupt-chain'
  | 'page-fault'
  | 'segment-fault';

/** Something that a call reports. Notices are kept in the order in which they happened. */
export type Notice =
  | { readonly type: 'output'; readonly text: string }
  | { readonly type: 'failure'; readonly kind: FailureKind; readonly message: string }
  /** An event that is not an error. A breakpoint can stop on it. */
  | { readonly type: 'event'; readonly kind: 'page-fault' | 'evict'; readonly say: () => string };

/** Ends a call from deep inside it, before it has changed anything. The lab sees 0 and the failure. */
export class Refusal extends Error {
  constructor(
    readonly kind: FailureKind,
    message: string,
  ) {
    super(message);
  }
}

export const BOOT_SITE: Site = Object.freeze({ line: 0, column: 0, source: 'boot' });

/** What the running kernel call knows about its caller, and what it reports back. */
export class CallContext {
  observer: Observer | undefined = undefined;
  site: Site = BOOT_SITE;
  /** The running call, counted from 1. */
  call = 0;
  lastError: FailureKind | '' = '';
  /** The caller takes these after each call. */
  notices: Notice[] = [];

  /** Reports a failure, and gives the 0 that a failed call returns. */
  fail(kind: FailureKind, message: string): 0 {
    this.lastError = kind;
    this.notices.push({ type: 'failure', kind, message });
    return 0;
  }

  print(line: string): void {
    this.notices.push({ type: 'output', text: `${line}\n` });
  }

  announce(kind: 'page-fault' | 'evict', say: () => string): void {
    this.notices.push({ type: 'event', kind, say });
  }
}
