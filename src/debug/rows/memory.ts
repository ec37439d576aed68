import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { hex } from '../../base/format';
import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import type { AddressSpace } from '../../model/snapshot';
import { parseNumber } from '../../language/number';
import { PAGE_SIZE } from '../../machine/memory';
import type { Target } from '../../runtime/targets/target';
import type { Client } from '../protocol/client';

const MOST_BYTES = 4 * 1024 * 1024;
const MOST_WINDOWS = 32;

export interface Location {
  readonly address: number;
  readonly space: AddressSpace;
}

/** The inverse of `memoryReference`. */
export function parseReference(reference: string, offset = 0): Location | undefined {
  const [, space = 'virtual', digits = ''] = /^\s*(?:(physical|virtual):)?(.*)$/s.exec(reference) ?? [];
  const address = parseNumber(digits);
  return address === undefined || !Number.isInteger(offset)
    ? undefined
    : { address: address + offset, space: space as AddressSpace };
}

export function locationOf({ memoryReference, offset }: { memoryReference: string; offset?: number }): Location {
  const location = parseReference(memoryReference, offset);
  if (location) return location;
  throw new InputError(t('{0} is not an address', memoryReference));
}

/** Answers `readMemory`, and remembers what was read so as to say when it may have changed. */
export class MemoryWindows {
  private readonly windows = new Map<string, { start: number; end: number }>();

  constructor(
    private readonly client: Client,
    private readonly memory: Pick<Target, 'readBytes'>,
  ) {}

  async read(args: Dap.ReadMemoryArguments): Promise<NonNullable<Dap.ReadMemoryResponse['body']>> {
    const { address, space } = locationOf(args);
    if (!Number.isInteger(args.count) || args.count < 0)
      throw new InputError(t('a count of bytes cannot be {0}', args.count));
    const count = Math.min(args.count, MOST_BYTES);
    const bytes = address < 0 || count === 0 ? new Uint8Array() : await this.memory.readBytes(address, count, space);
    const unreadableBytes = await this.gap(address + bytes.length, address + count, space);
    this.remember(args.memoryReference, args.offset ?? 0, count);
    return {
      address: hex(address),
      data: Buffer.from(bytes).toString('base64'),
      ...(unreadableBytes > 0 && { unreadableBytes }),
    };
  }

  refresh(): void {
    if (!this.client.abilities.supportsMemoryEvent) return;
    for (const [memoryReference, { start, end }] of this.windows) {
      this.client.send('memory', { memoryReference, offset: start, count: end - start });
    }
  }

  /** How far it is from `start` to the next byte that can be read, or to `end`. */
  private async gap(start: number, end: number, space: AddressSpace): Promise<number> {
    for (let page = Math.max(0, Math.floor(start / PAGE_SIZE) + 1) * PAGE_SIZE; page < end; page += PAGE_SIZE) {
      if ((await this.memory.readBytes(page, 1, space)).length > 0) return page - start;
    }
    return end - start;
  }

  private remember(reference: string, offset: number, count: number): void {
    const { start = offset, end = offset } = this.windows.get(reference) ?? {};
    this.windows.delete(reference);
    this.windows.set(reference, { start: Math.min(start, offset), end: Math.max(end, offset + count) });
    for (const oldest of [...this.windows.keys()].slice(0, -MOST_WINDOWS)) this.windows.delete(oldest);
  }
}
