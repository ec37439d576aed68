/** Allocators in C with a change, checked as WebAssembly in this process. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkCode } from '../../src/check/check-code';
import { openSource, SOURCE_LABS } from '../../src/cli/kernel-check/open-source';
import { folderWith, ROOT } from '../support/cli';

const example = (name) => readFileSync(join(ROOT, 'examples', 'kernel', name), 'utf8');
const ofBenchmark = (name) => readFileSync(join(ROOT, 'bench', 'blame', 'allocators', name), 'utf8');

export const HEADER = { 'kernel.h': example('kernel.h') };
export const DYNAMIC = example('dPartition.c');
export const FIXED = example('eFPartition.c');
export const BLOCK_LIST = ofBenchmark('block-list.c');
export const BOUNDARY_TAGS = ofBenchmark('boundary-tags.c');
export const STACK_POOL = ofBenchmark('stack-pool.c');

/** `changes` are pairs of a text and its replacement. */
export function changed(text, ...changes) {
  return changes.reduce((result, [old, replacement]) => {
    if (!result.includes(old)) throw new Error(`the allocator no longer has: ${old}`);
    return result.replace(old, () => replacement);
  }, text);
}

export function lineWith(text, part) {
  const line = text.split('\n').findIndex((each) => each.includes(part)) + 1;
  if (line === 0) throw new Error(`no line has: ${part}`);
  return line;
}

export function checkText(text, options = {}) {
  const path = join(folderWith({ ...HEADER, 'allocator.c': text }), 'allocator.c');
  return checkCode(path, () => openSource(path), { seed: 1, seconds: 0, labs: SOURCE_LABS, ...options });
}
