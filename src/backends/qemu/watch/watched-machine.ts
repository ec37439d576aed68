import { InputError } from '../../../base/input-error';
import { t } from '../../../base/messages';
import { CallContext } from '../../../kernel/core/context';
import { KernelFile } from '../kernel-file';
import { Stub, type StubAddress } from '../gdb/stub';
import { Qemu } from '../process/qemu';
import { usualEntry } from '../../../student-code/functions';
import { kernelLayouts } from '../kernel-layouts';
import { KernelLedger } from '../kernel-ledger';

interface WatchOptions {
  /** For the machine that is probed. */
  readonly entry?: string;
  readonly kernel?: string;
  readonly image?: string;
  readonly symbols?: string;
  readonly qemu?: string;
  readonly stub?: string | number;
}

/** A kernel that runs by itself: in a QEMU of ours, or behind a stub of the user's. It is stopped at first. */
export interface WatchedMachine {
  readonly ledger: KernelLedger;
  /** Absent where we have attached. */
  readonly qemu: Qemu | undefined;
  /** Ends our own QEMU, or lets the user's QEMU continue. */
  leave(): Promise<void>;
}

export async function watchMachine(
  options: WatchOptions,
  onSerial: (bytes: Buffer) => void,
  cancel: AbortSignal,
): Promise<WatchedMachine> {
  const path = options.symbols ?? options.kernel;
  if (path === undefined)
    throw new InputError(t('"symbols" is missing: give the ELF file that has the symbols of this kernel'));
  const kernel = KernelFile.open(path);
  const boot = { kernel, image: options.image, qemu: options.qemu, entry: options.entry ?? usualEntry(kernel) };
  const qemu = options.stub === undefined ? await Qemu.start({ ...boot, onSerial }) : undefined;
  const stub = qemu?.stub ?? (await Stub.attach(stubAddress(String(options.stub))));

  const leaving = new AbortController();
  // Without a second machine to probe, the layouts stay unknown, and the views say so.
  const layouts = kernelLayouts({ ...boot, signal: AbortSignal.any([cancel, leaving.signal]) }).catch(() => ({}));
  return {
    ledger: new KernelLedger(kernel, stub, new CallContext(), layouts),
    qemu,
    async leave() {
      leaving.abort();
      await Promise.all([layouts, qemu ? qemu.stop() : stub.detach().catch(() => undefined)]);
    },
  };
}

/** `1234`, `:1234`, `host:1234`, `tcp::1234` as QEMU takes it, or a socket's path. */
function stubAddress(given: string): StubAddress {
  const text = given.trim();
  const [, host = '', port] = /^(?:tcp:)?(?:([^/\\]*):)?(-?[\d.]*)$/.exec(text) ?? [];
  if (port === undefined) return { path: text.replace(/^unix:/, '') };
  if (/^\d+$/.test(port) && Number(port) > 0 && Number(port) < 65536) {
    return { host: ['', 'localhost'].includes(host) ? '127.0.0.1' : host.replace(/^\[|\]$/g, ''), port: Number(port) };
  }
  throw new InputError(t('"stub" must be a port such as 1234, host:port, or the path of a socket, not "{0}"', text));
}
