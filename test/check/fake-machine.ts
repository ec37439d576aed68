/** A machine whose allocators are JavaScript, so that a test can give one exactly one fault. */
import { checkCode } from '../../src/check/check-code';
import { partitionsCheck } from '../../src/check/partitions';

const ROOM = { start: 0x1000, size: 0x4000 };

/** Sound allocators that keep their records outside the machine. */
export function soundFunctions() {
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

/** A file with these functions and variables, and the `call` that runs them. Functions that are `undefined` are left out. */
export function fakeCode(bodies, variables = []) {
  const functions = Object.entries(bodies).filter(([, body]) => body);
  const code = functions.map(([name], index) => ({ name, address: index + 1, size: 1, isCode: true }));
  const symbols = [...code, ...variables];
  const symbol = (name) => symbols.find((each) => each.name === name);
  const functionAt = (address) => code[address - 1];
  const siteOf = (address) => ({ address, function: functionAt(address)?.name });
  const file = {
    path: 'fake.elf',
    symbols,
    symbol,
    require: symbol,
    functionAt,
    siteOf,
    lines: { at: () => ({}) },
    debugInfo: { functionAt: () => undefined, global: () => undefined },
  };
  /** A function may return an outcome instead of a number. */
  const call = (address, args, { stackByte = 0xcd } = {}) => {
    const result = functions[address - 1][1].apply({ stackByte }, args) ?? 0;
    if (typeof result === 'number') return { kind: 'returned', value: result };
    return { site: siteOf(address), stack: [siteOf(address)], ...result };
  };
  return { file, call };
}

/** The methods with which a machine gives access to `memory`. */
export function accessTo(memory) {
  return {
    read: (address, length) => Buffer.from(memory.subarray(address, address + length)),
    write: (address, bytes) => memory.set(bytes, address),
    view: () => ({ decode: (decoder) => decoder({ read32: (address) => memory.readUInt32LE(address) }) }),
  };
}

export function checkMachine(machine, options) {
  const { file } = machine;
  return checkCode(file.path, () => ({ file, open: () => machine }), { seed: 1, seconds: 0, ...options });
}

export const kindsOf = ({ findings }) => [
  ...new Set(findings.flatMap((each) => [each, ...each.alsoSeenAs]).map(({ kind }) => kind)),
];

/** `change(sound, memory)` gives the functions that differ from the sound ones. */
export function fakeMachine(change = () => ({})) {
  const memory = Buffer.alloc(ROOM.start + ROOM.size);
  const sound = soundFunctions();
  return {
    ...fakeCode({ ...sound, ...change(sound, memory) }),
    ...accessTo(memory),
    room: ROOM,
    restore: () => void memory.fill(0, 0, ROOM.start),
  };
}

export function checkFake(change, options = {}) {
  return checkMachine(fakeMachine(change), { labs: [partitionsCheck], ...options });
}
