/** What the CS:APP driver demands of each call, judged as it is made. Labs, traces and the check all go through this. */
import { hex } from '../../base/format';
import { t } from '../../base/messages';
import { BlockMap, type ShadowBlock } from '../../kernel/core/block-map';
import { nameBlock, nameBytes } from '../../kernel/core/misuse/naming';
import type { Address } from '../../machine/memory';
import type { Block, Site } from '../../model/allocator-state';
import type { CodeCall, HostedMachine } from '../hosted-machine';
import type { MmFunctions, MmRole } from './functions';

export interface MmRequest {
  readonly role: MmRole;
  /** The live block that is freed or resized. Without it the pointer is NULL. */
  readonly block?: ShadowBlock | undefined;
  readonly size: number;
  /** Line 0 stands for a call that the check makes. Its blocks are known only by name. */
  readonly site: Site;
  readonly call: number;
}

/** A result that the driver would reject. */
export type Breach =
  | { readonly kind: 'init-refused' | 'misaligned' | 'out-of-bounds' }
  | { readonly kind: 'overlap'; readonly other: Block }
  /** `offset` is that of the first byte that realloc did not keep. */
  | { readonly kind: 'payload-lost'; readonly offset: number; readonly kept: number };

export class WatchedHeap {
  blocks = new BlockMap();
  /** The call under way. */
  request: MmRequest | undefined = undefined;
  /** What a realloc under way has to keep. */
  private payload: Uint8Array | undefined = undefined;

  constructor(
    readonly machine: HostedMachine,
    readonly functions: MmFunctions,
  ) {}

  get start(): Address {
    return this.machine.process.breakStart;
  }

  get end(): Address {
    return this.machine.process.break;
  }

  /**
   * Returns the call to make. As in the driver, `mm_init` begins with an empty heap whose old bytes are still there.
   */
  begin(request: MmRequest): CodeCall {
    const { machine, functions } = this;
    const { role, block, size } = request;
    this.request = request;
    if (block && block.size > 0) this.blocks.free(block, request.site);
    if (role === 'init') {
      this.blocks = new BlockMap();
      machine.process.break = this.start;
      machine.process.breakLimit = this.start + functions.heapLimit;
      return { address: functions.init, args: [] };
    }
    if (role === 'malloc') return { address: functions.malloc, args: [size] };
    if (role === 'free') return { address: functions.free, args: [block?.address ?? 0] };
    this.payload = block && machine.read(block.address, Math.min(block.size, size));
    return { address: functions.realloc ?? 0, args: [block?.address ?? 0, size] };
  }

  /** Takes what the call returned. A NULL is for the caller to judge. */
  finish({ role, block, size, site, call }: MmRequest, result: number): Breach | undefined {
    const { payload } = this;
    this.request = this.payload = undefined;
    if (role === 'init') return this.hasInitFailed(result) ? { kind: 'init-refused' } : undefined;
    if (role === 'free' || size === 0) return undefined;
    if (result === 0) {
      if (block && block.size > 0) this.blocks.add(block);
      return undefined;
    }
    if (result < this.start || result + size > this.end) return { kind: 'out-of-bounds' };
    if (result % this.functions.alignment !== 0) return { kind: 'misaligned' };
    const other = this.blocks.liveWithin(result, result + size);
    if (other) return { kind: 'overlap', other };
    this.blocks.add({ address: result, size, start: result, end: result + size, site, call });
    const now = payload && this.machine.read(result, payload.length);
    if (!now || now.equals(payload)) return undefined;
    return { kind: 'payload-lost', offset: now.findIndex((byte, at) => byte !== payload[at]), kept: payload.length };
  }

  /** A sentence. `call` is written as in C. */
  describe(call: string, { size }: MmRequest, result: number, breach: Breach): string {
    const address = hex(result);
    switch (breach.kind) {
      case 'init-refused':
        return t('{0} reports that it has failed.', call);
      case 'misaligned':
        return t('{0} returns {1}, which is not a multiple of {2}.', call, address, this.functions.alignment);
      case 'out-of-bounds':
        return t(
          '{0} returns {1}, but a block of {2} at that address does not fit inside the heap, which goes from {3} up to {4}.',
          call,
          address,
          nameBytes(size),
          hex(this.start),
          hex(this.end),
        );
      case 'overlap':
        return t('{0} returns {1}, which overlaps {2}.', call, address, nameLive(breach.other));
      case 'payload-lost':
        return t(
          '{0} must keep the first {1} of the block, but byte {2} is different afterwards.',
          call,
          nameBytes(breach.kept),
          breach.offset,
        );
    }
  }

  private hasInitFailed(result: number): boolean {
    const { initResult } = this.functions;
    return initResult === 'bool' ? (result & 0xff) === 0 : initResult === 'int' && (result | 0) < 0;
  }

  /** For the machine, while a call runs. */
  readonly guard = (address: Address, length: number): string | undefined => {
    const { start, end } = this;
    if (address >= start && address + length <= end) {
      const block = this.blocks.liveWithin(address, address + length);
      return block && t('that is in the payload of {0}, which is in use', nameLive(block));
    }
    if (this.machine.process.heap.holds(address)) return undefined;
    return address < start
      ? t('that is before the heap, which begins at {0}', hex(start))
      : t('that is past the end of the heap; mem_sbrk has given only the bytes below {0}', hex(end));
  };
}

export function nameLive(block: Block): string {
  if (block.site.line > 0) return nameBlock(block);
  return t('{0} ({1} at {2})', block.site.name ?? '', nameBytes(block.size), hex(block.address));
}

const PERIOD = 251;
let pattern = Buffer.alloc(0);

/** What a payload is filled with: byte `i` is `1 + (seed + i) % 251`, so a copy that is shifted or short shows. */
export function payloadBytes(seed: number, size: number): Buffer {
  if (pattern.length < size + PERIOD)
    pattern = Buffer.alloc(2 * size + PERIOD, Buffer.from(Array.from({ length: PERIOD }, (_, at) => 1 + at)));
  return pattern.subarray(seed % PERIOD, (seed % PERIOD) + size);
}
