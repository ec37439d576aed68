/** C that is compiled to WebAssembly and looked at where it aborts. */
import { join } from 'node:path';
import { buildSource } from '../../src/backends/wasm/compiler/build';
import { WasmMachine } from '../../src/backends/wasm/wasm-machine';
import { CInspection } from '../../src/debug/c/inspection/c-inspection';
import { Client } from '../../src/debug/protocol/client';
import { VariableTree } from '../../src/debug/rows/variable-tree';
import { Emulator } from '../../src/runtime/targets/emulator';
import { promptExecution } from '../../src/runtime/interpreter/run';
import { folderWith } from '../support/cli';

export const SAMPLE = `#include <stdlib.h>
#include <stddef.h>
#define WSIZE 4
#define GET(p) (*(unsigned int *)(p))
#define GET_SIZE(p) (GET(p) & ~0x7)
#define HDRP(bp) ((char *)(bp) - WSIZE)
#define NEXT_BLKP(bp) ((char *)(bp) + GET_SIZE(HDRP(bp)))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define FIELD(name) first.name ## ze
#define GONE 1
#undef GONE
#define count count
typedef struct EMB {
    unsigned long size;
    union { struct EMB *next; unsigned long userData; };
} EMB;
struct flags { unsigned used : 1; int delta : 5; unsigned long long wide : 40; };
struct hidden;
enum state { FREE, USED = 5, BROKEN = -1 };
static EMB first, second = { 32 };
unsigned int heap[8] = { 0, 0x11, 0, 0, 0, 0x9 };
int count = 7, grid[2][3] = { { 1, 2, 3 }, { 4, 5, 6 } };

static int look(unsigned long cur, int size)
{
    EMB **link = &first.next, *none = NULL;
    void *bp = &heap[2];
    struct hidden *secret = bp;
    struct flags flags = { 1, -3, 0x123456789a };
    enum state state = USED;
    const char *name = "first\\tfit", *raw = HDRP(bp);
    char letter = 'A', word[8] = "堆";
    float ratio = 0.1f;
    long double third = -0.375L;
    unsigned long long big = -1;
    int never, (*self)(unsigned long, int) = look;
    EMB half, blank;
    static int calls = 3;
    half.size = 1;
    while (size) { int count = 1; if (count) break; }
    while (size) {
        int count = 2;
        if (count) abort();
        int size = 9;
    }
    int later = 4;
    return later;
}
#define TOO_LATE 1

int start(void)
{
    int outer = 11;
    first.size = 16;
    first.next = &second;
    return look((unsigned long)&first, 24);
}
`;

export async function abortedIn(text, bits = 32, name = 'sample.c') {
  const path = join(folderWith({ [name]: text }), name);
  const file = await buildSource([path], { bits });
  const machine = new WasmMachine(file);
  // Writes to locals are only noted while somebody listens.
  machine.tracer = {};
  const outcome = machine.call(file.require('start').address, []);
  if (outcome.kind !== 'abort') throw new Error(`start() did not abort: ${outcome.kind}`);
  return { path, file, machine, ...inspect(file, machine.position) };
}

export function inspect(file, position) {
  const client = new Client(() => undefined);
  client.abilities = { supportsVariableType: true };
  const [tree, emulator] = [new VariableTree(client), new Emulator()];
  const execution = promptExecution(emulator, { output: () => undefined, problem: () => undefined });
  const host = { file, client, tree, machine: emulator, lab: () => ({ execution }), radix: () => 'auto' };
  const inspection = new CInspection(host, position);
  const children = ({ variablesReference }) => tree.variables({ variablesReference }, 'auto');
  return {
    inspection,
    children,
    value: async (expression, frameId) => (await inspection.evaluate({ expression, frameId })).result,
    scope: async (name, frameId = 1) => children((await inspection.scopes(frameId)).find((each) => each.name === name)),
  };
}
