import type { Address } from '../../machine/memory';
import type { CodeMachine } from '../machine';
import { functionFor, type MemoryFunction, memoryFunctions } from '../functions';

export const ARENA_SIZE = 2048;
export const TERMINATORS = [0, 0xffffffff];
/** The offsets at which a record may have a field. */
export const FIELDS = [0, 4, 8, 12, 16, 20, 24, 28];

/** The arena at one moment: the word at an address, or NaN outside. */
export type Image = (address: Address) => number;

/** Calls a kernel that may be faulty. After a call that does not return, every call gives 0. */
export class Prober {
  readonly arena: Address;
  private isStuck = false;
  private readonly functions: readonly MemoryFunction[];

  private constructor(private readonly machine: CodeMachine) {
    this.arena = machine.room.start;
    this.functions = memoryFunctions(machine.file);
  }

  static async on(machine: CodeMachine): Promise<Prober> {
    await machine.write(machine.room.start, Buffer.alloc(2 * ARENA_SIZE));
    return new Prober(machine);
  }

  async call(name: string, ...args: number[]): Promise<number> {
    const address = functionFor(this.functions, name)?.symbol.address;
    if (this.isStuck || address === undefined) return 0;
    const outcome = await this.machine.call(address, args, { patienceMs: 1000, roughly: true, stackByte: 0 });
    this.isStuck = outcome.kind !== 'returned';
    return outcome.kind === 'returned' ? outcome.value : 0;
  }

  async image(): Promise<Image> {
    const bytes = await this.machine.read(this.arena, ARENA_SIZE);
    return (address) => {
      const offset = address - this.arena;
      return offset >= 0 && offset + 4 <= bytes.length ? bytes.readUInt32LE(offset) : NaN;
    };
  }
}

/**
 * The nodes from `head` on, and the link that ends them.
 * There is none for a cycle or a link that leads outside the arena.
 */
export function follow(image: Image, head: Address, next: number): { nodes: Address[]; terminator?: number } {
  const nodes: Address[] = [];
  let node = head;
  for (; !Number.isNaN(image(node)) && !nodes.includes(node); node = image(node + next)) nodes.push(node);
  return { nodes, terminator: TERMINATORS.find((end) => end === node) };
}

export function isAscending(nodes: readonly Address[]): boolean {
  return nodes.every((node, index) => node > (nodes[index - 1] ?? 0));
}
