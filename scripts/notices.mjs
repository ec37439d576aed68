// The licence notices of what the bundles and the compiler contain.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** The compiler's package has no licence file. Apache's text is the same in every package that has it. */
const APACHE_TEXT = join('node_modules', 'typescript', 'LICENSE.txt');
const COMPILER_PARTS = `It contains clang, LLD, compiler-rt, libc++ and libc++abi of the LLVM Project, under the licence
"Apache-2.0 WITH LLVM-exception" (https://llvm.org/LICENSE.txt), and wasi-libc, under that licence, Apache-2.0 or MIT,
with parts of musl (MIT) and cloudlibc (BSD-2-Clause) (https://github.com/WebAssembly/wasi-libc).`;

/** `inputs` are the paths of all bundled files, from `root`. */
export function notices(root, inputs) {
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  const compiler = [
    notice(join(root, 'node_modules', '@yowasp', 'clang')),
    COMPILER_PARTS,
    readFileSync(join(root, APACHE_TEXT), 'utf8'),
  ];
  const all = new Set([...folders].map((folder) => notice(join(root, folder))).sort());
  return ['Memory Lab contains the following software.', compiler.join('\n\n'), ...all].join(
    `\n\n${'-'.repeat(80)}\n\n`,
  );
}

function notice(folder) {
  const { name, version, license, author } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice|copying)/i.test(file));
  const texts = files.map((file) => readFileSync(join(folder, file), 'utf8').trim());
  const by = author?.name ?? author;
  return [`${name} ${version}${by ? `, by ${by}` : ''}: ${license}`, ...texts].join('\n\n');
}
