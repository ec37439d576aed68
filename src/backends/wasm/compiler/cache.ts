/**
 * What the compiler has made, by a hash of all that it was given. Loading the compiler takes seconds, so a process that
 * has loaded it can compile for another process through this cache. Any entry may be deleted, and a damaged one is
 * ignored.
 */
import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import manifest from '../../../../package.json';
import { writeWholeFile } from '../../../base/whole-file';
import type { ToolResult, ToolRun } from './tool-run';

const MOST_ENTRIES = 400;
const LARGEST_ENTRY = 4 * 1024 * 1024;
const ENTRY_NAME = /^[0-9a-f]{64}\.compiled$/;
const HASH_BYTES = 32;

export async function cached(run: ToolRun, make: () => Promise<ToolResult>): Promise<ToolResult> {
  const folder = cacheFolder();
  const path = join(folder, `${keyOf(run)}.compiled`);
  const found = attempt(() => read(path));
  if (found) return found;
  const result = await make();
  attempt(() => keep(folder, path, result));
  return result;
}

function cacheFolder(): string {
  const { MEMORY_LAB_CACHE, LOCALAPPDATA, XDG_CACHE_HOME } = process.env;
  return (
    MEMORY_LAB_CACHE || join(LOCALAPPDATA || XDG_CACHE_HOME || join(homedir(), '.cache'), 'memory-lab', 'compiled')
  );
}

function keyOf({ args, files }: ToolRun): string {
  const hash = createHash('sha256').update(JSON.stringify([manifest.devDependencies['@yowasp/clang'], args]));
  for (const [path, content] of Object.entries(files)) hash.update(`${path}\0${content.length}\0`).update(content);
  return hash.digest('hex');
}

function read(path: string): ToolResult | undefined {
  const bytes = readFileSync(path);
  const body = bytes.subarray(HASH_BYTES);
  return checksum(body).equals(bytes.subarray(0, HASH_BYTES)) ? (deserialize(body) as ToolResult) : undefined;
}

function keep(folder: string, path: string, result: ToolResult): void {
  const body = serialize(result);
  if (body.length > LARGEST_ENTRY) return;
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  writeWholeFile(path, Buffer.concat([checksum(body), body]));
  const names = readdirSync(folder).filter((name) => ENTRY_NAME.test(name));
  if (names.length <= MOST_ENTRIES) return;
  const entries = names.map((name) => ({ name, time: statSync(join(folder, name)).mtimeMs }));
  const older = entries.sort((a, b) => b.time - a.time).slice(MOST_ENTRIES / 2);
  for (const { name } of older) rmSync(join(folder, name), { force: true });
}

function checksum(bytes: Uint8Array): Buffer {
  return createHash('sha256').update(bytes).digest();
}

/** Compiling works without the cache, only more slowly. */
function attempt<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
