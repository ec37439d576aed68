/** The thread in which clang runs, so that a compilation that takes too much time or memory can be ended. */
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parentPort } from 'node:worker_threads';
import type * as Clang from '@yowasp/clang';
import { OUTPUT, type ToolResult, type ToolRun } from './tool-run';

const MOST_MESSAGE_BYTES = 256 * 1024;

/** It finds its WebAssembly beside itself, so the build copies it and does not bundle it. */
const clang = import(pathToFileURL(join(__dirname, 'clang', 'bundle.mjs')).href) as Promise<typeof Clang>;

function treeOf(files: ToolRun['files']): Clang.Tree {
  const root: Clang.Tree = {};
  for (const [path, content] of Object.entries(files)) {
    const folders = path.split('/').slice(1);
    const name = folders.pop() ?? '';
    const parent = folders.reduce(
      (tree, folder) => (tree[folder] ??= Object.create(null) as Clang.Tree) as Clang.Tree,
      root,
    );
    parent[name] = content;
  }
  return root;
}

async function run({ args, files }: ToolRun): Promise<ToolResult> {
  const { runLLVM, Exit } = await clang;
  const printed: Buffer[] = [];
  let room = MOST_MESSAGE_BYTES;
  const hear = (bytes: Uint8Array | null): void => {
    if (bytes && (room -= bytes.length) > 0) printed.push(Buffer.from(bytes));
  };
  let output: Uint8Array | undefined;
  try {
    const options = { stdout: hear, stderr: hear, decodeASCII: false, fetchProgress: () => undefined };
    output = (await runLLVM([...args, '-o', OUTPUT], treeOf(files), options))?.[OUTPUT] as Uint8Array;
  } catch (error) {
    if (!(error instanceof Exit)) throw error;
  }
  return { output, messages: Buffer.concat(printed).toString() };
}

parentPort?.on('message', (request: ToolRun) => void run(request).then((result) => parentPort?.postMessage(result)));
