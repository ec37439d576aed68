import { LIMITS } from '../../../base/limits';
import { t } from '../../../base/messages';
import type { Stub } from '../../../backends/qemu/gdb/stub';
import { newLines, readScreen } from '../../../backends/qemu/screen';
import { SerialText } from '../../../backends/qemu/serial-text';
import type { Client } from '../../protocol/client';

const FLUSH_MS = 30;
/** This many characters count as a line, so that output without line ends is limited too. */
const LINE_LENGTH = 200;

/**
 * A kernel's output in the Debug Console: its serial port, or else its screen. The amount between two stops is limited.
 */
export class KernelConsole {
  /** Once it has written to the serial port, its screen would only repeat that. */
  usesSerial = false;
  private readonly serial = new SerialText(LIMITS.debugConsoleLines * LINE_LENGTH);
  private screen: readonly string[] = [];
  private timer: NodeJS.Timeout | undefined;
  private lines = 0;

  constructor(private readonly client: Client) {}

  readonly hear = (bytes: Buffer): void => {
    this.usesSerial = true;
    this.serial.add(bytes);
    this.timer ??= setTimeout(() => this.flush(), FLUSH_MS);
  };

  /** Shows what is new on the screen of a stopped kernel. `quietly` only notes it, for what the BIOS left there. */
  async lookAtScreen(stub: Stub, quietly = false): Promise<void> {
    if (this.usesSerial) return;
    const before = this.screen;
    this.screen = await readScreen(stub);
    if (!quietly)
      this.write(
        'stdout',
        newLines(before, this.screen)
          .flatMap((line) => (line ? `${line}\n` : []))
          .join(''),
      );
  }

  /** A line of the debugger's own, such as a logpoint's. */
  say(line: string): void {
    this.flush();
    this.write('console', `${line}\n`);
  }

  /** A line that is printed even after the limit is reached. */
  complain(line: string): void {
    this.rest();
    this.client.output('stderr', `${line}\n`);
  }

  /** The kernel has stopped or has been sent input, so the editor has time to show more output. */
  rest(): void {
    this.flush();
    this.lines = 0;
  }

  private flush(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.write('stdout', this.serial.take());
  }

  private write(category: 'stdout' | 'console', text: string): void {
    if (text === '' || this.lines > LIMITS.debugConsoleLines) return;
    this.client.output(category, text);
    this.lines += text.split('\n').length - 1 + text.length / LINE_LENGTH;
    if (this.lines <= LIMITS.debugConsoleLines) return;
    const notice = t(
      "(The kernel's output is hidden until the next stop or input: there is too much for the Debug Console.)",
    );
    this.client.output('console', `\n${notice}\n`);
  }
}
