import { t } from '../../../base/messages';
import { listing } from '../../../kernel/core/decision';
import type { Address } from '../../../machine/memory';
import type { KernelBug } from '../../../runtime/targets/target';
import { describeSite } from '../../../student-code/code-file';
import type { CodeStep } from '../../../student-code/code-step';
import type { CodePosition } from '../../../student-code/position';
import type { WasmMachine } from '../wasm-machine';

const NO_LISTING = listing('', []);

/** Where the machine is just now. */
export class MachineStep implements CodeStep {
  kind: CodeStep['kind'] = 'line';
  bug: KernelBug | undefined = undefined;
  readonly listing = NO_LISTING;
  readonly variables = Object.freeze({});

  constructor(private readonly machine: WasmMachine) {}

  get position(): CodePosition {
    return this.machine.position;
  }

  get address(): Address {
    return this.machine.monitor.stack.top.at;
  }

  get activation(): number {
    return this.machine.monitor.stack.top.serial;
  }

  get lines(): number {
    return this.machine.monitor.stack.top.lines;
  }

  activations(): number[] {
    return this.machine.monitor.stack.all.map(({ serial }) => serial);
  }

  ownerOf(address: Address): number | undefined {
    const { all, end } = this.machine.monitor.stack;
    return address < end ? all.findLast(({ base }) => base <= address)?.serial : undefined;
  }

  readonly say = (): string => {
    const place = describeSite(this.machine.file.siteOf(this.address));
    return this.bug?.message ?? (this.kind === 'wrote' ? t('{0} has just run', place) : t('{0} runs next', place));
  };
}
