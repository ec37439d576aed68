import { readCommand } from '../../language/traces/commands';
import type { Cursor } from '../../language/traces/cursor';
import type { Emulator } from '../targets/emulator';
import type { Operation } from './script';
import type { Value } from '../values/value';
import { CoremapCommands } from './coremap-commands';
import type { Settings } from './options';
import { requireOperations, type TraceScript } from './trace-script';

/** A file of `m` and `f` commands. It ends at `q`. */
export class CommandScript implements TraceScript {
  private readonly commands: CoremapCommands;
  private operation: Operation | undefined = undefined;
  private read = 0;

  constructor(
    readonly cursor: Cursor,
    emulator: Emulator,
    settings: Settings,
  ) {
    this.commands = new CoremapCommands(emulator, settings);
  }

  start(): void {
    this.commands.start();
  }

  next(): Operation | undefined {
    const line = this.cursor.takeWords();
    const command = line && readCommand(line);
    this.operation = command && command.letter !== 'q' ? this.commands.operation(command, line.number) : undefined;
    if (this.operation) this.read++;
    return this.operation;
  }

  skip(): number | undefined {
    return this.next()?.line;
  }

  perform(): Value {
    return this.operation ? this.commands.perform(this.operation) : 0;
  }

  finish(): void {
    // The table after the last command is the summary.
    requireOperations(this.read);
  }

  variables(): Record<string, Value> {
    const { operations, failed, coremap } = this.commands;
    return { ops: operations, failed, holes: coremap.holes() };
  }

  summary(): Record<string, unknown> {
    return this.variables();
  }
}
