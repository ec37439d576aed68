/** memTest, which finds the size of the RAM by writing to it. */
import { byteSize, hex } from '../../base/format';
import { t } from '../../base/messages';
import { PAGE_SIZE } from '../../machine/memory';
import { plainName } from '../../debug-info/plain-name';
import { wordAt } from '../../student-code/machine';
import { describeFailure } from '../../student-code/outcome';
import type { WholeMachine } from '../../student-code/whole-machine';
import { crashOf } from '../core/attempt';
import { placeOf } from '../core/places';
import { coverOf } from './heaps';
import { type Problem, startOfFunction } from './problem';

const MiB = 1024 * 1024;
const GRAIN = PAGE_SIZE;
const WATCHED_GRAINS = 3;
const PATIENCE_MS = 8000;
/** A probe that misses this share of the RAM is wrong, and not just wasteful. */
const MUCH = 1 / 4;

/** Runs the probe as USTC's pMemInit does, over bytes that we wrote and that it must restore. */
export async function judgeProbe(machine: WholeMachine): Promise<Problem[]> {
  const { file, room } = machine;
  const probe = file.symbol('memTest');
  if (!probe || (file.debugInfo.functionAt(probe.address)?.parameters.length ?? 2) !== 2) return [];
  const call = `memTest(${hex(MiB)}, ${hex(GRAIN)})`;
  const calls = [[call, '']] as const;
  // No two neighbours are equal, and none is a test pattern.
  const bytes = Buffer.alloc(WATCHED_GRAINS * GRAIN).map((_, index) => 1 + (index % 83));
  await machine.restore();
  await machine.write(room.start, bytes);
  const variables = ['pMemStart', 'pMemSize'].flatMap((name) => file.symbol(name) ?? []);
  for (const { address } of variables) await machine.write(address, Buffer.alloc(4));

  // A zeroed stack, as at a real boot.
  const outcome = await machine.call(probe.address, [MiB, GRAIN], { patienceMs: PATIENCE_MS, stackByte: 0 });
  const offset = (await machine.read(room.start, bytes.length)).findIndex((byte, index) => byte !== bytes[index]);
  if (offset >= 0) {
    const message = t(
      '{0} does not restore the memory that it tests: byte {1} of a grain is changed. The kernel lies in the tested memory too.',
      call,
      hex(offset % GRAIN),
    );
    return [{ kind: 'probe-damages', message, calls, ...startOfFunction(file, 'memTest') }];
  }
  if (outcome.kind !== 'returned')
    return [
      { kind: crashOf(outcome).kind, message: describeFailure(call, outcome), calls, ...placeOf(outcome.site, true) },
    ];

  const size = file.symbol('pMemSize');
  const [found, there] = [size ? await wordAt(machine.view(), size.address) : 0, machine.ram - MiB];
  // It may return its answer in another way or another unit, so we report it only if the heaps are too small as well.
  const { free, covered } = coverOf(machine);
  const isShort = (part: number, whole: number) => part > 0 && whole - part >= MUCH * whole;
  if (!isShort(found, there) || !isShort(covered, free)) return [];
  const message = t(
    '{0} finds {1} of RAM, but there are {2} from that address on.',
    call,
    byteSize(found),
    byteSize(there),
  );
  return [{ kind: 'probe-size', message, calls, ...startOfFunction(file, 'memTest') }];
}

/** Whether the boot has written over the kernel's own code. */
export async function judgeCode(machine: WholeMachine): Promise<Problem[]> {
  const address = await machine.firstChangedCode();
  if (address === undefined) return [];
  const victim = plainName(machine.file.functionAt(address)?.name ?? '');
  const message = t("The boot code overwrites the kernel's own code, first at {0} in {1}.", hex(address), victim);
  return [{ kind: 'kernel-overwritten', message, ...startOfFunction(machine.file, 'pMemInit') }];
}
