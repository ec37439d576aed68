import { Refusal } from '../../kernel/core/context';
import { roundUp } from '../../kernel/core/sizes';
import { BUILTINS } from '../../language/catalogue';
import { type Address, PAGE_SIZE } from '../../machine/memory';
import { Emulator } from '../../runtime/targets/emulator';
import { type Arguments, Callback } from '../../runtime/targets/target';
import type { Value } from '../../runtime/values/value';

/** Well past what the emulated kernel's own boot allocates. */
const TWIN_START = 0x200000;

/** An emulated machine that repeats a real one's calls, and does not report its own output and failures. */
export class Twin {
  private readonly emulator = new Emulator();

  constructor(
    options: Readonly<Record<string, Value | undefined>>,
    /** What to add to a real address to get the twin's. */
    readonly shift = 0,
  ) {
    this.callWith('boot', options);
  }

  /** A flat machine with room for one partition. */
  static forRegion(start: Address, size: number): Twin {
    const ram = TWIN_START + roundUp(2 * size, PAGE_SIZE) + 2 * PAGE_SIZE;
    return new Twin({ ram }, TWIN_START + (start % PAGE_SIZE) - start);
  }

  call(name: string, args: Arguments): Value {
    const builtin = BUILTINS.get(name);
    try {
      const answer = builtin && this.emulator.performer(builtin)(args);
      return answer === undefined || answer instanceof Promise || answer instanceof Callback ? 0 : answer;
    } catch (error) {
      if (error instanceof Refusal) return 0;
      throw error;
    } finally {
      this.emulator.context.notices = [];
    }
  }

  /** With the arguments by name. */
  callWith(name: string, named: Readonly<Record<string, Value | undefined>>): Value {
    const args = BUILTINS.get(name)?.parameters.map((parameter) => named[parameter.name] ?? parameter.default);
    return this.call(name, args ?? []);
  }
}
