import { connect, type Socket } from 'node:net';
import { now } from '../../../base/clock';
import { hex } from '../../../base/format';
import { InputError } from '../../../base/input-error';
import { t } from '../../../base/messages';
import type { AddressSpace } from '../../../model/snapshot';
import type { Address } from '../../../machine/memory';
import { Connection, notAStub } from './connection';
import { decodeRegisters, encodeRegisters, readLayout, type RegisterLayout, type Registers } from './registers';

export interface Stop {
  /** `trap` is a breakpoint or a finished step. After `shutdown`, a triple fault, the machine cannot run again. */
  readonly reason: 'trap' | 'watch' | 'interrupt' | 'shutdown';
  /** The start of the watched range that was written. The writing instruction has been run. */
  readonly watched?: Address;
}

export type StubAddress = { readonly host: string; readonly port: number } | { readonly path: string };

/** QEMU refuses longer reads, and does not answer a packet over 4 KiB. */
const READ_CHUNK = 2048;
const WRITE_CHUNK = 2000;
/** A jump to itself changes no register either, so a step is not repeated for ever. */
const MOST_STEP_TRIES = 4;
const SIGNALS: Readonly<Record<number, Stop['reason']>> = { 3: 'shutdown', 5: 'trap' };

/** An i386 machine behind a gdb stub. Calls are served in order, so one made while the machine runs waits for its stop. */
export class Stub {
  /**
   * Milliseconds in which the machine could run. The owner of QEMU's process can replace it with a more exact clock.
   */
  clock: () => number = now;
  private readonly breakpoints = new Set<Address>();
  private space: AddressSpace | undefined;
  private queue: Promise<unknown> = Promise.resolve();
  private interruptWanted = false;

  private constructor(
    private readonly connection: Connection,
    private readonly layout: RegisterLayout,
  ) {}

  /** Takes over a connected socket. The machine is stopped from then on. */
  static async over(socket: Socket, answerMs?: number): Promise<Stub> {
    const connection = new Connection(socket, answerMs);
    try {
      await connection.ask('qSupported:xmlRegisters=i386');
      const stub = new Stub(connection, await readLayout(connection));
      await stub.registers();
      return stub;
    } catch (error) {
      connection.close();
      throw error;
    }
  }

  /** Connects to a stub that the user has started. */
  static attach(address: StubAddress, answerMs?: number): Promise<Stub> {
    const name = 'path' in address ? address.path : `${address.host}:${address.port}`;
    return new Promise((resolve, reject) => {
      const socket = connect(address);
      const refuse = () => {
        socket.destroy();
        reject(new InputError(t('no gdb stub answers at {0}; start QEMU with -s or -gdb first', name)));
      };
      socket.once('error', refuse).setTimeout(answerMs ?? 10_000, refuse);
      socket.once('connect', () => resolve(Stub.over(socket.off('error', refuse).setTimeout(0), answerMs)));
    });
  }

  registers(): Promise<Registers> {
    return this.inTurn(() => this.readRegisters());
  }

  /** Does not change the control registers. */
  setRegisters(registers: Registers): Promise<void> {
    return this.inTurn(() => this.demand(`G${encodeRegisters(registers).toString('hex')}`));
  }

  /** The bytes up to the first that is not mapped. */
  readAvailable(address: Address, length: number, space: AddressSpace = 'virtual'): Promise<Buffer> {
    return this.inTurn(async () => {
      await this.choose(space);
      const chunks: Buffer[] = [];
      const end = Math.min(address + length, 2 ** 32);
      for (let at = address; at >= 0 && at < end;) {
        // A chunk stays inside one page, so that it is either fully mapped or not mapped at all.
        const wanted = Math.min(end - at, READ_CHUNK - (at % READ_CHUNK));
        const answer = await this.connection.ask(`m${at.toString(16)},${wanted.toString(16)}`);
        if (/^(E..)?$/.test(answer)) break;
        const chunk = fromHex(answer).subarray(0, wanted);
        chunks.push(chunk);
        at += chunk.length;
      }
      return Buffer.concat(chunks);
    });
  }

  async read(address: Address, length: number, space: AddressSpace = 'virtual'): Promise<Buffer> {
    const bytes = await this.readAvailable(address, length, space);
    if (bytes.length < length) throw unmapped(address + bytes.length);
    return bytes;
  }

  write(address: Address, bytes: Uint8Array, space: AddressSpace = 'virtual'): Promise<void> {
    return this.inTurn(async () => {
      await this.choose(space);
      for (let done = 0; done < bytes.length; done += WRITE_CHUNK) {
        const chunk = Buffer.from(bytes.subarray(done, done + WRITE_CHUNK));
        const packet = `M${(address + done).toString(16)},${chunk.length.toString(16)}:${chunk.toString('hex')}`;
        if ((await this.connection.ask(packet)) !== 'OK') throw unmapped(address + done);
      }
    });
  }

  /** Setting one twice, or clearing one that is not set, does nothing. */
  setBreakpoint(address: Address, on = true): Promise<void> {
    return this.inTurn(async () => {
      if (this.breakpoints.has(address) === on) return;
      await this.demand(point(0, address, 1, on));
      if (on) this.breakpoints.add(address);
      else this.breakpoints.delete(address);
    });
  }

  hasBreakpoint(address: Address): boolean {
    return this.breakpoints.has(address);
  }

  /** Stops the machine after each write to these bytes, or after each read. */
  setWatchpoint(address: Address, length: number, on = true, access: 'write' | 'read' = 'write'): Promise<void> {
    return this.inTurn(() => this.demand(point(access === 'write' ? 2 : 3, address, length, on)));
  }

  /** Runs until the next stop. If the machine is at a breakpoint, it stops again at once. */
  resume(): Promise<Stop> {
    this.interruptWanted = false;
    return this.inTurn(() => this.runWith('c'));
  }

  /** Like `resume`, but first steps past the breakpoint that the machine is at. */
  resumeFromBreakpoint(): Promise<Stop> {
    this.interruptWanted = false;
    return this.inTurn(async () => {
      const stop = await this.stepInstruction();
      return stop.reason === 'trap' ? this.runWith('c') : stop;
    });
  }

  /** Runs one instruction. A halted CPU never finishes it, and must be interrupted. */
  step(): Promise<Stop> {
    this.interruptWanted = false;
    return this.inTurn(() => this.stepInstruction());
  }

  /** Makes the pending `resume` or `step` end. */
  interrupt(): void {
    this.interruptWanted = true;
    this.connection.interrupt();
  }

  /** Lets the machine run on by itself, without breakpoints. */
  async detach(): Promise<void> {
    this.interrupt();
    try {
      await this.inTurn(async () => {
        await this.choose('virtual');
        await this.connection.ask('D');
      });
    } finally {
      this.close();
    }
  }

  /** Every pending and later call fails with `reason`. */
  close(reason?: Error): void {
    this.connection.close(reason);
  }

  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.queue.then(work);
    this.queue = result.catch(() => undefined);
    return result;
  }

  private async readRegisters(): Promise<Registers> {
    // A stub writes x for the digits of a register that it cannot read.
    return decodeRegisters(fromHex((await this.connection.ask('g')).replaceAll('x', '0')), this.layout);
  }

  private async stepInstruction(): Promise<Stop> {
    const before = await this.readRegisters();
    const { eip } = before;
    if (!this.breakpoints.has(eip)) return this.stepFrom(before);
    await this.demand(point(0, eip, 1, false));
    const stop = await this.stepFrom(before);
    await this.demand(point(0, eip, 1, true));
    return stop;
  }

  /**
   * If another of QEMU's threads wakes the CPU just as it begins a step, QEMU reports the step but runs nothing. The
   * same breakpoint would then be hit twice.
   */
  private async stepFrom(before: Registers): Promise<Stop> {
    for (let tries = 1; ; tries++) {
      const stop = await this.runWith('s');
      if (stop.reason !== 'trap' || tries === MOST_STEP_TRIES) return stop;
      if (!encodeRegisters(await this.readRegisters()).equals(encodeRegisters(before))) return stop;
    }
  }

  private async runWith(packet: string): Promise<Stop> {
    if (this.interruptWanted) return { reason: 'interrupt' };
    const answer = await this.connection.run(packet);
    const signal = /^[ST]([0-9a-f]{2})/i.exec(answer)?.[1];
    if (signal === undefined) throw notAStub();
    const watched = /watch:([0-9a-f]{1,16})/i.exec(answer)?.[1];
    if (watched !== undefined) return { reason: 'watch', watched: parseInt(watched, 16) };
    return { reason: SIGNALS[parseInt(signal, 16)] ?? 'interrupt' };
  }

  private async choose(space: AddressSpace): Promise<void> {
    if (space === this.space) return;
    const answer = await this.connection.ask(`Qqemu.PhyMemMode:${space === 'physical' ? 1 : 0}`);
    if (answer !== 'OK' && space === 'physical') {
      throw new InputError(t('this gdb stub cannot read physical memory; QEMU 4.1 and later can'));
    }
    this.space = space;
  }

  private async demand(packet: string): Promise<void> {
    if ((await this.connection.ask(packet)) === 'OK') return;
    throw new InputError(t('the gdb stub refused the request {0}', packet.slice(0, 24)));
  }
}

function point(type: number, address: Address, length: number, on: boolean): string {
  return `${on ? 'Z' : 'z'}${type},${address.toString(16)},${length.toString(16)}`;
}

function fromHex(text: string): Buffer {
  const bytes = Buffer.from(text, 'hex');
  if (2 * bytes.length !== text.length) throw notAStub();
  return bytes;
}

function unmapped(address: Address): InputError {
  return new InputError(t("address {0} is not mapped in the kernel's memory", hex(address)));
}
