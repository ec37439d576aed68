/** One kernel is stopped at the same instructions by Memory Lab and by gdb, which must agree on what they see. */
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { KernelFile } from '../../src/backends/qemu/kernel-file';
import { unwind } from '../../src/backends/qemu/watch/unwind';
import { CodePlaces } from '../../src/debug/c/code-places';
import { AnyFile, damagedSections, survivesInspection } from '../debug-c/damage';
import { folderWith } from '../support/cli';
import { launched } from '../support/debugger';
import { sourceOf } from './live-support';
import { buildKernel, lineOf } from './variants';

const PROBE = `
struct pair { int low; unsigned high; };
volatile int sink = 3;
static inline int twice(int n)
{
    int doubled = 2 * n + sink;
    sink = doubled & 3;
    return doubled;
}
__attribute__((noinline)) static unsigned long probe(char tag, int rounds, float ratio, long long wide)
{
    struct pair pair = { -rounds, sink };
    double scaled = ratio * 1.5;
    static int calls;
    while (rounds < 3) {
        int size = 100 + sink;
        if (twice(size) > rounds++) break;
    }
    while (rounds) {
        int size = 200 + sink;
        pair.high += malloc(size);
        if (size > 50) break;
    }
    calls += tag + (wide >> 32) + (scaled > 1);
    return pair.high + pair.low + calls;
}
`;
const WORK = '    sink = probe(sink + 60, sink - 1, sink * 0.1f, sink * -0x100000001ll);\n    free(malloc(8));\n';
const EDITS = [
  ['osStart.c', '#include "kernel.h"', `#include "kernel.h"${PROBE}`],
  ['osStart.c', '    pagingInit();\n', `${WORK}    pagingInit();\n`],
];
const CLANG = [['Makefile', '$(CROSS)gcc', 'clang']];
const WITH_EH_FRAME = [['kernel.ld', ' *(.eh_frame)', '']];

const BUILDS = [
  ['gcc -O0', '-g3', []],
  ['gcc -Og, DWARF 4', '-Og -gdwarf-4', []],
  ['gcc -O2, .eh_frame', '-O2 -fasynchronous-unwind-tables', WITH_EH_FRAME],
  ['clang -O0', '-gdwarf-5', CLANG],
  ['clang -O2, no frame pointer', '-O2 -gdwarf-5 -fomit-frame-pointer -mno-sse', CLANG],
];
const build = (name) => {
  const [, flags, edits] = BUILDS.find(([each]) => each === name);
  return buildKernel([...EDITS, ...edits], flags);
};
const LOST = '(optimised out)';

const IN_GDB = `
import gdb, json
def shown(value):
    kind = value.type.strip_typedefs().code
    if kind == gdb.TYPE_CODE_STRUCT: return {field.name: shown(value[field]) for field in value.type.fields()}
    if value.is_optimized_out: return '${LOST}'
    return '%.6g' % float(value) if kind == gdb.TYPE_CODE_FLT else str(int(value))
def hasRun(declaration, frame):
    place = frame.find_sal()
    if declaration.line != place.line: return declaration.line < place.line
    return frame.pc() != min(row.pc for row in place.symtab.linetable() if row.line == place.line)
def variables(frame):
    found, block = {}, frame.block()
    while True:
        for symbol in block:
            isDeclared = symbol.is_argument or OPTIMISED or symbol.addr_class == gdb.SYMBOL_LOC_STATIC or hasRun(symbol, frame)
            if (symbol.is_variable or symbol.is_argument) and isDeclared and symbol.name not in found:
                try: found[symbol.name] = shown(symbol.value(frame))
                except gdb.error: found[symbol.name] = '${LOST}'
        if block.function: return found
        block = block.superblock
def frames(frame):
    while frame and frame.function():
        if frame.type() != gdb.TAILCALL_FRAME:
            yield {'name': frame.name(), 'line': frame.find_sal().line, 'variables': variables(frame)}
        if frame.name() == 'osStart': return
        frame = frame.older()
`;

function askGdb(elf, script, isOptimised = false) {
  const file = join(folderWith({ 'ask.py': `OPTIMISED = ${Number(isOptimised)}\n${IN_GDB}\n${script}` }), 'ask.py');
  const { stdout, stderr } = spawnSync('gdb', ['-nx', '-batch', '-x', file, elf], {
    encoding: 'utf8',
    stdio: 'pipe',
    timeout: 150_000,
  });
  expect(stdout, stderr).toMatch(/^ANSWER /m);
  return JSON.parse(/^ANSWER (.*)$/m.exec(stdout)[1]);
}

function stopsInGdb(elf, addresses, isOptimised) {
  const script = `
gdb.execute('set remotetimeout 120')
gdb.execute('target remote | qemu-system-i386 -kernel ${elf} -display none -net none -serial null -monitor none -S -gdb stdio')
for address in set(${JSON.stringify(addresses)}): gdb.Breakpoint('*%d' % address)
stops, last = [], None
while len(stops) < ${addresses.length}:
    gdb.execute('continue', to_string=True)
    # When QEMU's step past a breakpoint runs nothing, gdb reports the same stop again.
    registers = gdb.execute('info registers', to_string=True)
    if registers == last: continue
    last = registers
    stops.append({'address': gdb.newest_frame().pc(), 'frames': list(frames(gdb.newest_frame()))})
print('ANSWER', json.dumps(stops))
gdb.execute('kill')`;
  return askGdb(elf, script, isOptimised);
}

/** Every stop on a line of osStart.c or dPartition.c, up to pagingInit. */
async function ourStops(elf) {
  const client = await launched(undefined, { kernel: elf, views: false });
  for (const name of ['osStart.c', 'dPartition.c']) {
    client.program = sourceOf(elf, name);
    const { breakpoints } = await client.ask('breakpointLocations', {
      source: { path: client.program },
      line: 1,
      endLine: 999,
    });
    await client.breakAt(...breakpoints);
  }
  await client.breakOn('pagingInit');
  const shown = async (row) => {
    if (row.type === 'struct pair') return valuesOf(await client.children(row, { format: { hex: false } }));
    const isFloat = /^(float|double)$/.test(row.type) && !row.value.startsWith('(');
    return isFloat ? String(Number(Number(row.value).toPrecision(6))) : row.value.replace(/ ['"<].*/, '');
  };
  const valuesOf = async (rows) =>
    Object.fromEntries(await Promise.all(rows.map(async (row) => [row.name, await shown(row)])));
  const stops = [];
  for (let halt = await client.begin(); halt.reason === 'breakpoint'; halt = await client.go('continue')) {
    const frames = [];
    for (const { id, name, line } of client.frames.filter((frame) => frame.name !== '_start')) {
      const { scopes } = await client.ask('scopes', { frameId: id });
      const own = ['Arguments', 'Locals'].map((wanted) => scopes.find((scope) => scope.name === wanted));
      const rows = (await Promise.all(own.map((scope) => client.children(scope, { format: { hex: false } })))).flat();
      frames.push({ name, line, variables: await valuesOf(rows.filter(({ value }) => value !== '(unset)')) });
    }
    stops.push({ address: Number(await client.value('$eip')), frames });
  }
  return stops;
}

const flat = (variables) =>
  Object.entries(variables).flatMap(([name, value]) =>
    typeof value === 'string' ? [[name, value]] : flat(value).map(([member, inner]) => [`${name}.${member}`, inner]),
  );

test.for(BUILDS.map(([name]) => name))('stacks, lines and variables are those of gdb: %s', async (name) => {
  const [elf, isOptimised] = [build(name), !name.includes('-O0')];
  const ours = await ourStops(elf);
  const theirs = stopsInGdb(
    elf,
    ours.map(({ address }) => address),
    isOptimised,
  );
  expect(ours.length).toBeGreaterThan(40);
  if (!isOptimised) return expect(ours).toEqual(theirs);

  const [wrong, counts] = [[], { known: 0, missed: 0 }];
  for (const [index, { address, frames }] of theirs.entries()) {
    // On the first instruction of an inlined function, gdb pretends not to have entered it yet.
    const own = ours[index].frames.slice(-frames.length);
    const places = (list) => list.map((frame, depth) => `${frame.name}${depth > 0 ? `:${frame.line}` : ''}`);
    expect([ours[index].address, ...places(own)]).toEqual([address, ...places(frames)]);
    for (const [depth, frame] of frames.entries()) {
      const shown = new Map(flat(own[depth].variables));
      for (const [variable, value] of flat(frame.variables)) {
        const mine = shown.get(variable) ?? LOST;
        if (mine !== LOST && mine !== value)
          wrong.push(`${address.toString(16)} ${frame.name} ${variable}: ${mine}, not ${value}`);
        else if (value !== LOST) counts[mine === LOST ? 'missed' : 'known']++;
      }
    }
  }
  expect(wrong).toEqual([]);
  // gdb can also work out what a register held when the function was called.
  expect(counts.known).toBeGreaterThan(9 * counts.missed);
});

test.for(['gcc -O0', 'clang -O0'])('a breakpoint on any line is where gdb puts it: %s', (name) => {
  const elf = build(name);
  const source = sourceOf(elf, 'dPartition.c');
  const count = readFileSync(source, 'utf8').trimEnd().split('\n').length;
  const script = `
points = [gdb.Breakpoint('dPartition.c:%d' % line) for line in range(1, ${count + 1})]
print('ANSWER', json.dumps([min(place.address for place in point.locations) for point in points]))`;
  const places = new CodePlaces(KernelFile.open(elf));
  const ours = Array.from({ length: count }, (_, index) => places.line(source, index + 1).addresses[0]);
  expect(ours).toEqual(askGdb(elf, script));
});

test('a condition sees the variable of its own loop, and macros; Step Out works without a frame pointer', async () => {
  for (const name of ['gcc -O0', 'clang -O2, no frame pointer']) {
    const elf = build(name);
    const client = await launched(undefined, { kernel: elf });
    client.program = sourceOf(elf, 'osStart.c');
    const line = lineOf(elf, 'osStart.c', 'pair.high += malloc');
    await client.breakAt({ line, condition: name === 'gcc -O0' ? 'size >= 200 + USER' : 'size >= 200' });
    expect(await client.begin()).toMatchObject({ frame: 'probe', line });
    expect(client.output).toBe('');
    expect(await client.go('stepOut')).toMatchObject({
      frame: 'osStart',
      description: expect.stringMatching(/^returned 0x/),
    });
  }
});

test.for(['gcc -O2, .eh_frame', 'clang -O2, no frame pointer'])(
  'no damage to the DWARF crashes a stop: %s',
  async (name) => {
    const kernel = KernelFile.open(build(name));
    const word = kernel.require('dPartitionAllocFirstFit').address + 40;
    const memory = { covers: () => true, read8: () => 1, read16: () => 1, read32: () => word };
    const cpu = { eax: 1, ecx: 2, edx: 3, ebx: 4, esp: 0x8000, ebp: 0x8010, esi: 5, edi: 6 };
    const { address, size } = kernel.require('probe');
    const property = fc.asyncProperty(damagedSections(kernel.container), fc.nat(size), (container, offset) => {
      const frames = unwind(new AnyFile('damaged', container), { ...cpu, eip: address + offset }, memory);
      return survivesInspection(container, frames.slice(0, 2), memory);
    });
    await fc.assert(property, { numRuns: Number(process.env.RUNS ?? 60) });
  },
);
