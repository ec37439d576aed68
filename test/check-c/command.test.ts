import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ENGLISH, folderWith, memoryLab } from '../support/cli';
import { changed, DYNAMIC, HEADER, lineWith, STACK_POOL } from './planted';

const FAULTY = changed(DYNAMIC, ['size = totalSize - sizeof(dPartition);', 'size = totalSize;']);
const WITHOUT_TOOLS = { ...ENGLISH, PATH: '' };

test("a class's sources get a row each, and one that does not compile stops nothing", () => {
  const cwd = folderWith({
    'class/a/src/dPartition.c': FAULTY,
    'class/a/src/kernel.h': HEADER['kernel.h'],
    'class/a/src/main.c': 'int main(void) { return dPartitionInit(0, 0); }',
    'class/b/dPartition.c': 'unsigned long dPartitionInit(unsigned long start {\n',
    'class/c 张/pool.c': STACK_POOL,
    // The header that it lacks is another student's.
    'class/d/dPartition.c': DYNAMIC,
  });
  const args = ['check', '--source', 'class', '--junit', 'out.xml', '-o', 'labs', '--timeout', '0'];
  const { status, stdout, stderr } = memoryLab(args, { cwd, env: WITHOUT_TOOLS });
  expect(stderr).toMatch(/^class.b.dPartition\.c:1:\d+: error: /m);
  expect(stderr).toMatch(/^class.d.dPartition\.c:\d+:\d+: error: .*kernel\.h/m);
  expect(stdout).toMatch(
    /a.src.dPartition\.c +[a-z-]+ +- +0\n.*b.dPartition\.c +does not compile .*\n.*pool\.c +- +no bug found/,
  );
  expect(stdout).toContain(`dPartition.c:${lineWith(FAULTY, 'emb(first)->size')}: This line wrote 0x100`);
  expect(stdout).toContain('4 files: 1 passed, 1 with bugs, 2 could not be checked');
  expect(readFileSync(join(cwd, 'out.xml'), 'utf8')).toContain('tests="4" failures="1" errors="2"');
  expect(status).toBe(2);

  const [lab] = readdirSync(join(cwd, 'labs'));
  expect(memoryLab(['run', join('labs', lab)], { cwd }).status).toBe(0);
  expect(memoryLab(['run', join('labs', lab), '--source', 'class/a/src/dPartition.c'], { cwd }).status).toBe(1);
});

test('--json gives the suspects, best first', () => {
  const cwd = folderWith({ ...HEADER, 'dPartition.c': FAULTY });
  const { status, stdout } = memoryLab(['check', 'dPartition.c', '--json'], { cwd, env: WITHOUT_TOOLS });
  const [{ suspects, line }] = JSON.parse(stdout).findings;
  expect(suspects.length).toBeLessThanOrEqual(3);
  expect(suspects[0]).toEqual({
    file: expect.stringMatching(/dPartition\.c$/),
    line,
    function: 'dPartitionInit',
    why: expect.stringContaining('0xf8'),
  });
  expect(status).toBe(1);
});

test.for([
  [[], 'check needs a C file, a kernel or a folder'],
  [['none.c'], 'cannot read none.c'],
  [['--source', 'empty'], 'empty has no C file that defines an allocator'],
  [['a.c', '--only', 'nothing'], '--only takes one or more of partitions'],
])('check %j says what is wrong', ([args, message]) => {
  const { status, stderr } = memoryLab(['check', ...args], { cwd: folderWith({ 'empty/notes.txt': '' }) });
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
});
