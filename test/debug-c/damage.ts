import fc from 'fast-check';
import { InputError } from '../../src/base/input-error';
import { ByteReader } from '../../src/debug-info/byte-reader';
import { CodePlaces } from '../../src/debug/c/code-places';
import { CodeFile } from '../../src/student-code/code-file';
import { damaged } from '../qemu-protocol/elf-fixture';
import { inspect } from './stopped';

const SECTIONS = 'info abbrev line str str_offsets addr ranges rnglists loc loclists macinfo macro frame'.split(' ');

export class AnyFile extends CodeFile {
  isLoaded() {
    return true;
  }

  findSource(recorded) {
    return recorded;
  }
}

/** The container with damage in one of its DWARF sections. */
export function damagedSections(container) {
  const names = [...SECTIONS, 'info', 'info']
    .map((name) => `.debug_${name}`)
    .filter((name) => container.section(name).left > 4);
  const inSection = (name) =>
    damaged(container.section(name).bytes, 6).map((bytes) => ({
      ...container,
      section: (wanted) => (wanted === name ? new ByteReader(bytes) : container.section(wanted)),
    }));
  return fc.noShrink(fc.oneof(...names.map(inSection)));
}

/** Throws unless every question about these frames gets an answer or a message. */
export async function survivesInspection(container, frames, memory) {
  const file = new AnyFile('damaged', container);
  const position = { frames: () => frames, memory: { decode: (decoder) => decoder(memory) } };
  const { inspection, children, value } = inspect(file, position);
  const refusalOnly = (error) => {
    if (!(error instanceof InputError)) throw error;
  };
  for (const { id } of await inspection.stackFrames()) {
    for (const scope of await inspection.scopes(id)) {
      const opening = (await children(scope)).filter((row) => row.variablesReference && !(row.indexedVariables > 100));
      for (const row of opening) await children(row);
    }
    for (const text of ['GET_SIZE(HDRP(bp))', '((EMB *)8)[1].size', 'USED']) await value(text, id).catch(refusalOnly);
  }
  new CodePlaces(file).line('sample.c', 1);
}
