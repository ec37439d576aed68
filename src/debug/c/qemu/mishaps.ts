/** What can go wrong with a kernel that runs by itself: a fault, or a boot that never finishes. */
import { hex } from '../../../base/format';
import { InputError } from '../../../base/input-error';
import { t } from '../../../base/messages';
import { describeSite } from '../../../student-code/code-file';
import { plainName } from '../../../debug-info/plain-name';
import { requireSameCode } from '../../../backends/qemu/guest/same-code';
import { findImage } from '../../../backends/qemu/process/find-image';
import { faultAt, faultHandlers } from '../../../backends/qemu/watch/faults';
import type { KernelPosition } from '../../../backends/qemu/watch/position';
import type { Sentry } from '../../../student-code/position';
import type { WatchedKernel } from './watched-kernel';
import type { CStop } from '../c-stop';

export const GLANCE_MS = 500;
const BOOT_GLANCES = 20;
const ELF_ENTRY = 24;

export function faultSentry({ kernel }: WatchedKernel): Sentry<CStop, KernelPosition> {
  const addresses = faultHandlers(kernel);
  return {
    addresses,
    async see(position) {
      const fault = addresses.includes(position.registers.eip) ? await faultAt(position, kernel) : undefined;
      if (!fault) return undefined;
      const message = t('A CPU fault at {0}: {1}.', await faultSite(fault.position), fault.cause);
      return {
        reason: 'exception',
        description: t('CPU fault'),
        exception: { kind: 'cpu-fault', message },
        position: fault.position,
      };
    },
  };
}

export async function tripleFault(position: KernelPosition): Promise<CStop> {
  const { cr2 } = position.registers;
  const said = t('A triple fault at {0} resets the machine: an exception had no handler.', await faultSite(position));
  const message = cr2 ? `${said} ${t('The last page fault was on address {0}.', hex(cr2))}` : said;
  return { reason: 'exception', description: t('triple fault'), exception: { kind: 'triple-fault', message } };
}

/** After a call through a bad pointer, only the caller has a line. */
async function faultSite(position: KernelPosition): Promise<string> {
  const sites = (await position.frames()).map(({ site }) => site);
  const [site = { address: position.registers.eip }, caller] = sites;
  return site.line === undefined && caller
    ? t('{0}, called from {1}', describeSite(site), describeSite(caller))
    : describeSite(site);
}

/** Checks that a launched kernel reaches osStart, or its own code if it has no osStart. Then it shows the screen. */
export class BootSentry implements Sentry<CStop, KernelPosition> {
  hasBooted: boolean;
  private readonly osStart: number | undefined;
  private readonly goal: number;
  private glances = 0;
  private isDue = false;

  constructor(private readonly run: WatchedKernel) {
    const { kernel, machine } = run;
    this.hasBooted = !machine.qemu;
    this.osStart = kernel.symbol('osStart')?.address;
    this.goal = this.osStart ?? kernel.bytes.readUInt32LE(ELF_ENTRY);
  }

  get addresses(): number[] {
    return this.hasBooted ? [] : [this.goal];
  }

  /** To be called every GLANCE_MS while the kernel runs. */
  glance(): void {
    const { machine, console, runner } = this.run;
    if (!machine.qemu || (this.hasBooted && console.usesSerial)) return;
    this.glances++;
    this.isDue = true;
    runner.glance();
  }

  async see({ registers: { eip } }: KernelPosition): Promise<CStop | undefined> {
    const { kernel, machine, console, options } = this.run;
    if (this.hasBooted) {
      if (this.isDue) await this.showScreen();
      return undefined;
    }
    if (eip === this.goal || (this.osStart === undefined && kernel.functionAt(eip))) {
      this.hasBooted = true;
      await console.lookAtScreen(machine.ledger.stub, true);
      await this.warnOfOtherCode();
      return options.stopOnEntry && !options.noDebug ? { reason: 'entry' } : undefined;
    }
    if (this.glances < BOOT_GLANCES) return undefined;
    const [seconds, where] = [(BOOT_GLANCES * GLANCE_MS) / 1000, describeSite(kernel.siteOf(eip))];
    throw new InputError(
      t(
        '{0} does not boot: it has not reached {1} after {2} s, and is at {3}',
        this.booted,
        this.goalName,
        seconds,
        where,
      ),
    );
  }

  async showScreen(): Promise<void> {
    const { machine, console } = this.run;
    this.isDue = false;
    if (machine.qemu && this.hasBooted) await console.lookAtScreen(machine.ledger.stub);
  }

  /** A triple fault outside the kernel's code, before it has booted, has no line to stop on. */
  requireLoaded({ registers: { eip } }: KernelPosition): void {
    if (this.hasBooted || this.run.kernel.functionAt(eip)) return;
    throw new InputError(
      t(
        '{0} does not boot: a triple fault at {1} resets the machine before it reaches {2}',
        this.booted,
        hex(eip),
        this.goalName,
      ),
    );
  }

  /** With the symbols of another build, lines and variables would be wrong. */
  private async warnOfOtherCode(): Promise<void> {
    const { kernel, machine, console, options } = this.run;
    const image = options.image ?? findImage(kernel);
    try {
      if (image !== undefined) await requireSameCode(machine.ledger.stub, kernel, image);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      console.complain(error.message);
    }
  }

  private get booted(): string {
    return this.run.options.image ?? this.run.kernel.path;
  }

  private get goalName(): string {
    return plainName(this.run.kernel.functionAt(this.goal)?.name ?? hex(this.goal));
  }
}
