/** A machine with real bitmaps, page tables and a TLB, whose kernel is JavaScript. */
import { accessTo, fakeCode } from './fake-machine';

const PAGE = 4096;
const [PRESENT, WRITABLE] = [1, 2];
const [VARIABLES, DIRECTORY, FIRST_TABLE, KERNEL_END] = [0x100, 0x1000, 0x2000, 0x3000];
export const BITMAPS = { kernel: 0x400, user: 0x480, kernelVirtual: 0x500 };
const HIDDEN_BITMAPS = 0x400;

/** The addresses of the pages of each pool. Virtual page 4 is the first that needs a new page table. */
export const frame = (index) => 0x10000 + index * PAGE;
export const userFrame = (index) => frame(16 + index);
export const page = (index) => 0xc0400000 + (index - 4) * PAGE;

/**
 * The physical pools have 16 frames, and the virtual pool has 32 pages, unless `sizes` differs. The bitmaps of the
 * `hidden` pools are not where the kernel's variables say. `boot(kernel)` runs once, and `change(kernel)` gives the
 * functions that differ from the correct ones.
 */
export function fakePaging({ sizes = {}, hidden = [], boot, change } = {}) {
  const size = { kernel: 16, user: 16, kernelVirtual: 32, ...sizes };
  const start = { kernel: frame(0), user: frame(size.kernel), kernelVirtual: page(0) };
  const memory = Buffer.alloc(start.user + size.user * PAGE);
  const tlb = new Map();
  const bitOf = (pool, address) => {
    const index = (address - start[pool]) / PAGE;
    return [BITMAPS[pool] + (hidden.includes(pool) ? HIDDEN_BITMAPS : 0) + (index >> 3), 1 << (index & 7)];
  };
  const pde = (address) => DIRECTORY + 4 * (address >>> 22);
  const tableOf = (address) => memory.readUInt32LE(pde(address)) & ~0xfff;
  const pte = (address) => tableOf(address) + 4 * ((address >>> 12) & 0x3ff);
  const poolOf = (type) => (type === 1 ? 'kernel' : 'user');

  const kernel = {
    memory,
    tlb,
    mark(pool, address, isUsed, count = 1) {
      for (let index = 0; index < count; index++) {
        const [byte, bit] = bitOf(pool, address + index * PAGE);
        memory[byte] = isUsed ? memory[byte] | bit : memory[byte] & ~bit;
      }
    },
    take(pool, count = 1) {
      for (let [index, run] = [0, 0]; index < size[pool]; index++) {
        const [byte, bit] = bitOf(pool, start[pool] + index * PAGE);
        run = memory[byte] & bit ? 0 : run + 1;
        if (run < count) continue;
        const address = start[pool] + (index + 1 - count) * PAGE;
        kernel.mark(pool, address, true, count);
        return address;
      }
      return 0;
    },
    /** False if there is no frame for the page table. */
    map(address, to, flags = PRESENT | WRITABLE) {
      if (tableOf(address) === 0) {
        const table = kernel.take('kernel');
        if (table === 0) return false;
        memory.fill(0, table, table + PAGE).writeUInt32LE(table + PRESENT, pde(address));
      }
      memory.writeUInt32LE(to + flags, pte(address));
      return true;
    },
    unmap(address) {
      memory.writeUInt32LE(0, pte(address));
      tlb.delete(address);
    },
    frameOf(address) {
      const entry = tableOf(address) && memory.readUInt32LE(pte(address));
      return entry & PRESENT ? entry & ~0xfff : undefined;
    },
    /** What a page fault runs. */
    onFault: undefined,

    allocatePhysicalPages: (type, count) => kernel.take(poolOf(type), count),
    releasePhysicalPages: (type, address, count) => kernel.mark(poolOf(type), address, false, count),
    allocatePages(type, count) {
      const address = kernel.take('kernelVirtual', count);
      for (let index = 0; address !== 0 && index < count; index++) {
        const taken = kernel.take('kernel');
        if (taken !== 0 && kernel.map(address + index * PAGE, taken)) continue;
        if (taken !== 0) kernel.mark('kernel', taken, false);
        kernel.releasePages(type, address, count);
        return 0;
      }
      return address;
    },
    releasePages(_type, address, count) {
      for (let at = address; at < address + count * PAGE; at += PAGE) {
        if (kernel.frameOf(at) === undefined) continue;
        kernel.mark('kernel', kernel.frameOf(at), false);
        kernel.unmap(at);
      }
      kernel.mark('kernelVirtual', address, false, count);
    },
  };

  const names = { kernel: 'kernelPhysical', user: 'userPhysical', kernelVirtual: 'kernelVirtual' };
  const variables = Object.entries(names).map(([pool, name], index) => {
    const address = VARIABLES + 12 * index;
    for (const [word, value] of [start[pool], size[pool], BITMAPS[pool]].entries())
      memory.writeUInt32LE(value, address + 4 * word);
    return { name, address, size: 12, isCode: false };
  });
  memory.writeUInt32LE(FIRST_TABLE + PRESENT, pde(0xc0000000));
  kernel.map(0xc0000000, 0);
  boot?.(kernel);
  const booted = Buffer.from(memory.subarray(0, KERNEL_END));

  const { allocatePhysicalPages, releasePhysicalPages, allocatePages, releasePages } = kernel;
  const functions = { allocatePhysicalPages, releasePhysicalPages, allocatePages, releasePages, ...change?.(kernel) };
  const machine = {
    ...fakeCode(functions, variables),
    ...accessTo(memory),
    ram: memory.length,
    room: { start: KERNEL_END, size: 0 },
    loaded: [{ start: VARIABLES, size: 0x100 }],
    isPaging: true,
    pageDirectory: () => DIRECTORY,
    restore() {
      memory.set(booted);
      tlb.clear();
    },
    store(address, value) {
      const base = address - (address % PAGE);
      if (!tlb.has(base) && kernel.frameOf(base) === undefined) kernel.onFault?.(base);
      const target = tlb.get(base) ?? kernel.frameOf(base);
      const isReadOnly = !tlb.has(base) && !(memory.readUInt32LE(pte(base)) & WRITABLE);
      if (target === undefined || isReadOnly) return { kind: 'fault', vector: 14, address };
      tlb.set(base, target);
      memory.writeUInt32LE(value, target + (address % PAGE));
      return { kind: 'returned', value: 0 };
    },
    flushTlb: () => tlb.clear(),
    cpuMs: () => 0,
    stop() {},
  };
  return { machine, kernel };
}
