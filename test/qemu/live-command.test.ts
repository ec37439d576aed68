import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { ENGLISH, folderWith } from '../support/cli';
import { check, command } from './command';
import { isRunning, labsOn, qemusOf } from './live-support';
import { buildKernel, FAULTY, inFree, lineOf } from './variants';

const LAB = 'let a = malloc(8)\nlet b = malloc(8)\nfree(a); free(b)\nprint(malloc(16) - heap())\n';

/** Runs the command on labs in a new folder, and checks that it leaves no temporary file. */
async function inFolder(files, ...args) {
  const [cwd, temporary] = [folderWith(files), folderWith()];
  const result = await command(args, { cwd, env: { ...ENGLISH, TMPDIR: temporary } });
  expect(readdirSync(temporary)).toEqual([]);
  return result;
}

test('run exits 0 on a sound kernel, 1 at a difference or a fault, and 2 when the lab cannot run there', async () => {
  const run = (lab, ...args) => inFolder({ 'a.memlab': lab }, 'run', 'a.memlab', ...args);
  expect(await run(LAB, '--kernel', buildKernel(), '--against-emulator')).toEqual({
    status: 0,
    stdout: '12\n',
    stderr: '',
  });
  const noMerge = buildKernel(FAULTY['no merge with the hole before'].edits);
  expect(await run(LAB, '--kernel', noMerge, '--against-emulator')).toEqual({
    status: 1,
    stdout: '',
    stderr:
      'a.memlab:4:7: error differs: malloc(0x10) gives start + 0x18 on the kernel, but start + 0xc on the emulator\n',
  });
  const faulting = buildKernel(inFree('__asm__("ud2");'));
  const { status, stdout } = await run(LAB, '--kernel', faulting, '--json');
  const message = expect.stringContaining(`dPartition.c:${lineOf(faulting, 'dPartition.c', 'ud2')} `);
  expect([status, JSON.parse(stdout)]).toMatchObject([
    1,
    { ok: false, problems: [{ kind: 'cpu-fault', line: 3, message }] },
  ]);

  const refused = (text) => ({ status: 2, stderr: expect.stringContaining(text) });
  expect(await run('\nbuddyInit(64)', '--kernel', noMerge)).toMatchObject(
    refused('a.memlab:2:1: error: buddyInit exists only'),
  );
  expect(await run(LAB, '--against-emulator')).toMatchObject(refused('--against-emulator needs --kernel'));
  expect(await run(LAB, '--kernel', 'a.memlab')).toMatchObject(refused('is not an ELF file'));
  expect(await inFolder({ 'a.txt': '1 2 3 1' }, 'run', 'a.txt', '--kernel', noMerge)).toMatchObject(
    refused('only a lab'),
  );
});

test('test gives every test of every file a fresh machine, also after a fault', async () => {
  const tests = 'let a = malloc(8)\ntest "frees" { free(a) }\ntest "is first" { expect a == heap() + 12 }\n';
  const kernel = buildKernel(inFree('__asm__("ud2");'));
  const { status, stdout } = await inFolder(
    { 'a.memlab': tests, 'b.memlab': tests },
    'test',
    '--json',
    '--kernel',
    kernel,
  );
  expect([status, ...JSON.parse(stdout).tests.map(({ ok }) => ok)]).toEqual([1, false, true, false, true]);
});

test('an interrupted run leaves no QEMU', async () => {
  const cwd = folderWith({ 'a.memlab': 'print("begun")\nwhile (true) { free(malloc(8)) }' });
  const ended = command(['run', 'a.memlab', '--kernel', buildKernel()], { cwd });
  onTestFinished(() => void ended.child.kill());
  await new Promise((resolve) => ended.child.stdout.once('data', resolve));
  const qemus = qemusOf(ended.child.pid);
  expect(qemus).toHaveLength(1);
  ended.child.kill('SIGINT');
  await expect.poll(() => qemus.filter(isRunning), { timeout: 30_000 }).toEqual([]);
});

test("the checker's labs fail on their faulty kernels, and pass on a sound one", async () => {
  const sound = await labsOn(buildKernel());
  for (const name of ['a local that is never set', 'a write through NULL', 'an (n+1)th fixed block']) {
    const [kernel, output] = [buildKernel(FAULTY[name].edits), folderWith()];
    await check([kernel, '-o', output]);
    const labs = readdirSync(output).map((file) => readFileSync(join(output, file), 'utf8'));
    const faulty = await labsOn(kernel);
    expect(labs, name).not.toEqual([]);
    for (const lab of labs) {
      expect((await faulty.run(lab)).errors, lab).not.toEqual([]);
      expect((await sound.run(lab)).errors, lab).toEqual([]);
    }
  }
});
