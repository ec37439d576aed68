import { t } from '../../base/messages';
import { COMMAND, decodeCommands, DESCRIPTION_BYTES, NAME_BYTES } from '../../decode/commands';
import type { CommandState } from '../../model/snapshot';
import type { Address } from '../../machine/memory';
import type { Ram } from '../../machine/ram';
import { Refusal, type CallContext } from '../core/context';
import { corruptChain } from '../core/misuse/stray-writes';
import type { DPartition } from '../allocators/partitions/d-partition';
import * as story from './shell-story';

/** The shell's commands: a list of records on the heap, the newest first. decode/commands.ts has their layout. */
export class Shell {
  private head: Address = 0;

  constructor(
    private readonly ram: Ram,
    private readonly heap: DPartition,
    private readonly context: CallContext,
  ) {}

  /** addNewCmd. Returns the record, or 0 if the heap is full. `code` is the function's address. */
  add(name: string, code: Address, description: string): Address {
    if (!/^[^\s\0]+$/.test(name) || new TextEncoder().encode(name).length > NAME_BYTES) {
      throw new Refusal(
        'invalid-argument',
        t('the name of a command is one word of at most {0} {0|byte|bytes}', NAME_BYTES),
      );
    }
    const record = this.heap.allocate(COMMAND.bytes);
    if (record === 0) return 0;
    const { ram } = this;
    const next = this.head;
    ram.fill(record, 0, COMMAND.bytes);
    ram.write(record + COMMAND.name, encode(name, NAME_BYTES));
    ram.write32(record + COMMAND.function, code);
    ram.write(record + COMMAND.description, encode(description, DESCRIPTION_BYTES));
    ram.write32(record + COMMAND.next, next);
    this.head = record;
    this.context.observer?.(story.added(this.heap, name, record, next));
    return record;
  }

  /** The address of a command's function. */
  code(command: CommandState): Address {
    return this.ram.read32(command.address + COMMAND.function);
  }

  /** The newest command of this name. */
  find(name: string): CommandState | undefined {
    for (const command of this.commands()) {
      this.context.observer?.(story.compared(this.heap, command, name));
      if (command.name === name) return command;
    }
    return undefined;
  }

  /** All of them. A damaged list is refused. */
  commands(): CommandState[] {
    const { commands, damage } = this.decode();
    if (!damage) return commands;
    const write = this.heap.strayWrites.over(damage.address, damage.address + damage.length);
    throw corruptChain(t('the list of commands'), { ...damage, write });
  }

  /** As many as can be reached. */
  decode(): ReturnType<typeof decodeCommands> {
    const { start, end } = this.heap;
    return decodeCommands(this.ram, this.head, { handle: start, first: start, end });
  }
}

/** As many whole characters as fit. */
function encode(text: string, most: number): Uint8Array {
  const bytes = new Uint8Array(most);
  new TextEncoder().encodeInto(text, bytes);
  return bytes;
}
