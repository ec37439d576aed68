/** The CS:APP lab on a student's source: a lab's malloc, realloc and free go to the `mm_` functions. */
import { InputError } from '../../../base/input-error';
import { t } from '../../../base/messages';
import type { ShadowBlock } from '../../../kernel/core/block-map';
import { BOOT_SITE } from '../../../kernel/core/context';
import { badFree } from '../../../kernel/core/misuse/bad-free';
import type { Builtin } from '../../../language/catalogue/declaration';
import type { Address } from '../../../machine/memory';
import type { TraceHeap } from '../../../runtime/scripts/trace-heap';
import { type Arguments, KernelBug } from '../../../runtime/targets/target';
import type { Value } from '../../../runtime/values/value';
import { callText } from '../../../student-code/lab/bugs';
import { knownStatistics, word } from '../../../student-code/lab/lookups';
import {
  isMallocLab,
  MM_NAMES,
  type MmFunctions,
  mmFunctions,
  type MmRole,
} from '../../../student-code/malloc/functions';
import { learnSizeWords } from '../../../student-code/malloc/learn-size-words';
import type { SizeWords } from '../../../student-code/malloc/size-words';
import { payloadBytes, WatchedHeap } from '../../../student-code/malloc/watched-heap';
import type { WasmMachine } from '../wasm-machine';
import { MallocHeap } from './malloc-heap';
import type { Served, SourceLab, Surroundings } from './source-lab';

const ROLES = new Map(
  Object.entries(MM_NAMES).flatMap(([role, name]) => [
    [name, role as MmRole],
    ...(role === 'init' ? [] : [[role, role as MmRole] as const]),
  ]),
);

export function openMallocLab(machine: WasmMachine): SourceLab | undefined {
  if (!isMallocLab(machine.file)) return undefined;
  const functions = mmFunctions(machine.file);
  const words = learnSizeWords(machine, functions);
  return {
    names: new Set([...ROLES.keys(), 'heap', 'holes', 'blocks', 'stats']),
    ownsHeap: true,
    workload: () => workload(functions.realloc !== undefined),
    start: (surroundings) => new ServedMalloc(functions, words, surroundings),
  };
}

function workload(hasRealloc: boolean): string {
  const resize = `
// ${t('realloc may move a block, and must keep its bytes.')}
memset(c, 0x5a, 40)
c = realloc(c, 300)
expect read8(c + 39) == 0x5a
`;
  return `mm_init()
let a = malloc(24)
let b = malloc(100)
let c = malloc(40)
expect a != NULL && b != NULL && c != NULL

// ${t('A hole between two live blocks, which the next request can use.')}
free(b)
let d = malloc(32)
${hasRealloc ? resize : ''}
// ${t('Each of these frees has a free neighbour to merge with.')}
free(d)
free(a)
free(c)
`;
}

class ServedMalloc implements Served {
  private watched: WatchedHeap;
  /** Undefined until `mm_init` is called. */
  private heap: MallocHeap | undefined = undefined;
  /** The addresses that requests for 0 bytes have returned. These may be freed too. */
  private readonly empty = new Set<Address>();

  constructor(
    private readonly functions: MmFunctions,
    private readonly words: SizeWords | undefined,
    private readonly surroundings: Surroundings,
  ) {
    if (surroundings.againstEmulator)
      throw new InputError(t('the emulator has no allocator that can be compared with an mm.c; use check instead'));
    this.watched = new WatchedHeap(surroundings.caller.machine, functions);
  }

  perform({ name }: Builtin, [first = 0, second = 0]: Arguments): Value | undefined {
    const role = ROLES.get(name);
    if (role === 'init') return this.call(role, 0, 0) | 0;
    if (role === 'malloc') return this.resize(role, 0, Number(first));
    if (role === 'realloc') return this.resize(role, Number(first), Number(second));
    if (role === 'free') return this.free(Number(first));
    if (name === 'heap') return this.watched.start;
    return first === this.heap?.start ? this.look(name, this.heap) : undefined;
  }

  notes(): string[] {
    if (!this.heap) return [];
    const notes = this.watched.machine.process.pointers.notes();
    return this.words
      ? notes
      : [t('Memory Lab could not find out how this heap stores its sizes, so only the payloads are shown.'), ...notes];
  }

  /** As in the CS:APP driver, each payload is filled, and the heap's size is all that `mem_sbrk` has given. */
  traceHeap(size: number): TraceHeap {
    const { machine } = this.watched;
    this.watched = new WatchedHeap(
      machine,
      Object.freeze({ ...this.functions, heapLimit: Math.min(size, this.functions.heapLimit) }),
    );
    return {
      usage: this.started().usage,
      free: (address) => this.free(address),
      reallocate: (old, wanted) => {
        const kept = Math.min(wanted, this.watched.blocks.at(old)?.size ?? 0);
        const address = this.resize(old === 0 ? 'malloc' : 'realloc', old, wanted);
        if (address !== 0) machine.write(address + kept, payloadBytes(address, wanted - kept));
        return address;
      },
    };
  }

  private look(name: string, heap: MallocHeap): Value {
    if (name === 'blocks') return heap.blocks.live().map(({ address, size }) => [address, size]);
    if (!this.words) throw new InputError(this.notes().join());
    if (name === 'holes') return heap.holes().map(({ start, size }) => [start, size]);
    return knownStatistics(heap);
  }

  /** If a lab does not call `mm_init`, this calls it before the first request. */
  private started(): MallocHeap {
    if (!this.heap) this.call('init', 0, 0);
    return this.heap as MallocHeap;
  }

  private resize(role: 'malloc' | 'realloc', old: Address, size: number): Address {
    const { context, machine } = this.surroundings.caller;
    if (role === 'realloc' && this.functions.realloc === undefined)
      throw new InputError(t('{0} does not define {1}', machine.file.path, MM_NAMES.realloc));
    const heap = this.started();
    const address = this.call(role, old, word(size));
    heap.usage.allocated(heap.blocks.used, heap.size);
    if (size === 0 && address !== 0) this.empty.add(address);
    if (size === 0 || address !== 0) return address;
    heap.usage.failed++;
    return context.fail('out-of-memory', t('{0} returns NULL for {1} {1|byte|bytes}', MM_NAMES[role], size));
  }

  private free(address: Address): 1 {
    const heap = this.started();
    this.call('free', address, 0);
    heap.usage.allocated(heap.blocks.used, heap.size);
    return 1;
  }

  private call(role: MmRole, address: Address, size: number): number {
    const { watched } = this;
    const { caller } = this.surroundings;
    const { site, call } = caller.context;
    if (role === 'init') this.showNewHeap();
    const request = { role, block: address === 0 ? undefined : this.liveBlock(address), size, site, call };
    const [name, code] = [MM_NAMES[role], watched.begin(request)];
    const result = caller.call({ name, ...code, guard: watched.guard, ignoresResult: role === 'free' });
    const breach = watched.finish(request, result);
    if (breach) throw new KernelBug(breach.kind, watched.describe(callText(name, code.args), request, result, breach));
    return result;
  }

  /** A bad free is the lab's mistake, so the student's code never sees it. */
  private liveBlock(address: Address): ShadowBlock {
    const block = this.watched.blocks.at(address);
    if (block?.address === address && !block.freedAt) return block;
    if (!this.empty.delete(address)) throw badFree(this.started(), this.surroundings.kernel.allocators, address);
    return { address, size: 0, start: address, end: address, site: BOOT_SITE, call: 0, freedAt: undefined };
  }

  private showNewHeap(): void {
    const { allocators, context } = this.surroundings.kernel;
    if (this.heap) allocators.remove(this.heap);
    this.empty.clear();
    this.heap = new MallocHeap(allocators.newId('mm'), { ...context.site, name: 'heap' }, this.watched, this.words);
    allocators.add(this.heap);
  }
}
