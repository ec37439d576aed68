import type { Socket } from 'node:net';
import { InputError } from '../../../base/input-error';
import { t } from '../../../base/messages';
import { frame, PacketReader, type Received } from './packets';

interface Question {
  readonly packet: string;
  readonly wantsStop: boolean;
  readonly resolve: (answer: string) => void;
  readonly reject: (reason: Error) => void;
}

const ANSWER_MS = 10_000;
const MOST_RETRIES = 5;

export function notAStub(): InputError {
  return new InputError(t("the other side of the connection does not use gdb's remote protocol as QEMU does"));
}

/**
 * Sends questions to a stub and reads its answers, one at a time. After a failure, every question fails the same way.
 */
export class Connection {
  private readonly reader = new PacketReader();
  private question: Question | undefined;
  private timer: NodeJS.Timeout | undefined;
  private retries = 0;
  /** An answer is acknowledged together with the next question, so that the stub is woken only once. */
  private acknowledgement = '';
  private failure: Error | undefined;

  constructor(
    private readonly socket: Socket,
    private readonly answerMs = ANSWER_MS,
  ) {
    // With Nagle's algorithm on either end, each packet takes 40 ms.
    socket.setNoDelay(true).setEncoding('latin1');
    socket.on('data', (piece: string) => this.reader.read(piece).forEach((received) => this.receive(received)));
    socket.on('error', () => this.drop()).on('close', () => this.drop());
    if (socket.destroyed) this.drop();
  }

  ask(packet: string): Promise<string> {
    const answer = this.send(packet, false);
    this.expectAnswer();
    return answer;
  }

  /** Sends a packet that sets the machine running. Its answer comes when the machine stops, however late. */
  run(packet: string): Promise<string> {
    return this.send(packet, true);
  }

  /** Does nothing unless the machine runs. */
  interrupt(): void {
    if (!this.question?.wantsStop) return;
    this.socket.write('\x03', 'latin1');
    this.expectAnswer();
  }

  close(reason: Error = new InputError(t('the connection to the gdb stub is closed'))): void {
    this.failure ??= reason;
    this.socket.destroy();
    this.settle()?.reject(this.failure);
  }

  private drop(): void {
    this.close(new InputError(t('the gdb stub dropped the connection; QEMU has ended or was closed')));
  }

  private send(packet: string, wantsStop: boolean): Promise<string> {
    if (this.failure) return Promise.reject(this.failure);
    return new Promise((resolve, reject) => {
      this.question = { packet, wantsStop, resolve, reject };
      this.retries = 0;
      this.socket.write(this.acknowledgement + frame(packet), 'latin1');
      this.acknowledgement = '';
    });
  }

  private expectAnswer(): void {
    const { question } = this;
    if (!question) return;
    const giveUp = () => {
      if (this.question !== question) return;
      const seconds = this.answerMs / 1000;
      this.close(new InputError(t('the gdb stub gave no answer in {0} s; is another debugger attached?', seconds)));
    };
    // If our own process was paused, the answer may have arrived already. `setImmediate` lets it be read first.
    this.timer ??= setTimeout(() => setImmediate(giveUp), this.answerMs);
  }

  private receive(received: Received): void {
    if (this.failure) return;
    if (received.kind === 'packet') return this.accept(received.body);
    if (received.kind === 'nonsense' || ++this.retries > MOST_RETRIES) return this.close(notAStub());
    if (received.kind === 'garbled') this.socket.write('-');
    else if (this.question) this.socket.write(frame(this.question.packet), 'latin1');
  }

  private accept(body: string): void {
    if (/^[WX][0-9a-f]{2}/i.test(body)) return this.drop();
    const isConsoleOutput = /^O([0-9a-f]{2})+$/i.test(body);
    // QEMU reports a stop without being asked when a debugger attaches to a running machine.
    const isStrayStop = /^[ST][0-9a-f]{2}/i.test(body) && !this.question?.wantsStop;
    if (isConsoleOutput || isStrayStop) return void this.socket.write('+');
    this.acknowledgement = '+';
    this.settle()?.resolve(body);
  }

  private settle(): Question | undefined {
    const { question } = this;
    clearTimeout(this.timer);
    this.timer = this.question = undefined;
    return question;
  }
}
