import { constants } from 'node:fs';
import { chmod, copyFile, stat, writeFile } from 'node:fs/promises';
import type { Socket } from 'node:net';
import { join } from 'node:path';
import { byteSize } from '../../../base/format';
import { InputError } from '../../../base/input-error';
import { t } from '../../../base/messages';
import { fileTrouble } from '../../../base/whole-file';
import type { KernelFile } from '../kernel-file';
import { Stub } from '../gdb/stub';
import { findImage } from './find-image';
import { findQemu } from './find-qemu';
import { QemuProcess, START_MS } from './qemu-process';

export interface QemuOptions {
  /** It is booted through its multiboot header, unless there is an `image`. */
  readonly kernel: KernelFile;
  /** The path of a raw disk image to boot from. If a kernel needs one and none is given, we look for one nearby. */
  readonly image?: string;
  /** In bytes, a whole number of MiB. */
  readonly ram?: number;
  /** The user's --qemu or memoryLab.qemuPath. */
  readonly qemu?: string;
  /** What the kernel writes to COM1. It is read whether or not anyone listens, or the kernel would block. */
  readonly onSerial?: (bytes: Buffer) => void;
  /** Ends QEMU. Whatever is pending fails with the signal's reason. */
  readonly signal?: AbortSignal;
}

export const USUAL_RAM = 128 * 1024 ** 2;
const LARGEST_IMAGE = 2 * 1024 ** 3;
const FIXED_OPTIONS = '-S -no-user-config -nodefaults -vga std -display none -net none -no-reboot -no-shutdown';

/** A QEMU of our own, stopped before its first instruction. It never outlives this process. */
export class Qemu {
  private constructor(
    readonly stub: Stub,
    private readonly serial: Socket,
    private readonly run: QemuProcess,
  ) {}

  static async start(options: QemuOptions): Promise<Qemu> {
    options.signal?.throwIfAborted();
    const program = findQemu(options.qemu);
    const run = new QemuProcess(options.signal);
    try {
      const image = options.image ?? findImage(options.kernel);
      const boot = await (image ? copyImage(image, run.folder) : copyKernel(options.kernel, run.folder));
      boot.push('-m', String((options.ram ?? USUAL_RAM) / 1024 ** 2));
      const [gdb, serial] = [await run.open('gdb'), await run.open('serial')];
      const lines = ['-chardev', gdb.option, '-gdb', 'chardev:gdb', '-chardev', serial.option];
      const failed = run.spawn(program, [...FIXED_OPTIONS.split(' '), ...lines, '-serial', 'chardev:serial', ...boot]);
      // QEMU connects before it loads the kernel. If the connection closes now, QEMU's last output says why.
      const connected = gdb.socket.then((socket) => Stub.over(socket, START_MS)).catch(() => failed);
      const [stub, socket] = await Promise.race([Promise.all([connected, serial.socket]), failed]);
      run.started(stub);
      socket.on('data', (bytes) => options.onSerial?.(bytes));
      return new Qemu(stub, socket, run);
    } catch (error) {
      await run.end();
      options.signal?.throwIfAborted();
      throw error instanceof InputError ? error : new InputError(t('cannot start QEMU: {0}', fileTrouble(error)));
    }
  }

  cpuMs(): number {
    return this.run.cpuMs();
  }

  /** Sends text to COM1. */
  type(text: string): void {
    if (this.serial.writable) this.serial.write(text);
  }

  /** Resolves when the process and its files are gone. It may be called again. */
  stop(): Promise<void> {
    return this.run.end();
  }
}

async function copyKernel(kernel: KernelFile, folder: string): Promise<string[]> {
  if (!kernel.isMultiboot) {
    throw new InputError(
      t(
        '{0} has no multiboot header in its first 8 KiB, so QEMU cannot boot it alone; if it boots from a disk image, name that with --image',
        kernel.path,
      ),
    );
  }
  await writeFile(join(folder, 'kernel.elf'), kernel.bytes);
  return ['-kernel', 'kernel.elf'];
}

async function copyImage(image: string, folder: string): Promise<string[]> {
  const copy = join(folder, 'disk.img');
  try {
    const status = await stat(image);
    if (!status.isFile()) throw new Error(t('it is not a regular file'));
    if (status.size > LARGEST_IMAGE) throw new Error(t('it is larger than {0}', byteSize(LARGEST_IMAGE)));
    await copyFile(image, copy, constants.COPYFILE_FICLONE);
    await chmod(copy, 0o600);
  } catch (error) {
    throw new InputError(t('cannot read {0}: {1}', image, fileTrouble(error)));
  }
  return ['-drive', 'file=disk.img,format=raw,index=0,media=disk'];
}
