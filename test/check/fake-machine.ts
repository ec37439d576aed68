/** A machine whose allocators are JavaScript, so that a test can give one exactly one fault. */
import { checkCode } from '../../src/check/check-code';
import { partitionsCheck } from '../../src/check/partitions';

const ROOM = { start: 0x1000, size: 0x4000 };

/** Sound allocators that keep their records outside the machine. */
function soundFunctions() {
  let arena = { start: 0, size: 0 };
  let blocks = [];
  let perSize = 0;
  const init = (start, size) => {
    [arena, blocks] = [{ start, size }, []];
    return start;
  };
  const alloc = (size) => {
    let address = arena.start;
    for (const block of blocks.toSorted((a, b) => a.address - b.address)) {
      if (block.address - address >= size) break;
      address = block.address + block.size;
    }
    if (size === 0 || address + size > arena.start + arena.size) return 0;
    blocks.push({ address, size: roundUp(size) });
    return address;
  };
  const free = (_handle, address) => {
    blocks = blocks.filter((block) => block.address !== address);
    return 1;
  };
  return {
    dPartitionInit: (start, size) => init(start, size & ~3),
    dPartitionAlloc: (_handle, size) => alloc(size),
    dPartitionFree: free,
    eFPartitionTotalSize: (size, n) => roundUp(size) * n,
    eFPartitionInit: (start, size, n) => init(start, (perSize = roundUp(size)) * n),
    eFPartitionAlloc: () => alloc(perSize),
    eFPartitionFree: free,
  };
}

const roundUp = (size) => Math.ceil(size / 4) * 4;

/**
 * `change(sound, memory)` gives the functions that differ from the sound ones. One may return an outcome instead of a
 * number. Those named `undefined` are left out.
 */
export function checkFake(change = () => ({}), options = {}) {
  const memory = Buffer.alloc(ROOM.start + ROOM.size);
  const sound = soundFunctions();
  const functions = Object.entries({ ...sound, ...change(sound, memory) }).filter(([, body]) => body);
  const symbols = functions.map(([name], index) => ({ name, address: index + 1, size: 1, isCode: true }));
  const symbol = (name) => symbols.find((each) => each.name === name);
  const siteOf = (address) => ({ address, function: symbols[address - 1]?.name });
  const file = {
    path: 'fake.elf',
    symbols,
    symbol,
    require: symbol,
    siteOf,
    lines: { at: () => ({}) },
    debugInfo: { functionAt: () => undefined },
  };
  const machine = {
    file,
    room: ROOM,
    restore: () => void memory.fill(0, 0, ROOM.start),
    read: (address, length) => Buffer.from(memory.subarray(address, address + length)),
    write: (address, bytes) => memory.set(bytes, address),
    call(address, args, { stackByte = 0xcd } = {}) {
      const result = functions[address - 1][1].apply({ stackByte }, args);
      if (typeof result === 'number') return { kind: 'returned', value: result };
      return { site: siteOf(address), stack: [siteOf(address)], ...result };
    },
  };
  return checkCode(file.path, () => ({ file, open: () => machine }), {
    seed: 1,
    seconds: 0,
    labs: [partitionsCheck],
    ...options,
  });
}
