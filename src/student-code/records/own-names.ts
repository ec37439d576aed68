/** Gives a partition's records the names that the student's source has for them. */
import type { Decoded } from '../../decode/records';
import type { RecordLayout } from '../../model/allocator-state';
import type { CodeFile } from '../code-file';
import type { OwnNames, RecordNames } from './layouts';

const HOLE_NAME = /e[me]b|block|node|hole|free|chunk/i;
const HANDLE_NAME = /partition|pool|heap|handle/i;

/** The offsets are those of the fields that probing has found in the handle and in a hole. */
export function findOwnNames(
  file: CodeFile,
  kind: 'dPartition' | 'eFPartition',
  handle: number[],
  hole: number[],
): OwnNames {
  const { debugInfo } = file;
  const start = file.symbol(`${kind}Init`)?.address ?? 0;
  const unit = debugInfo.functionAt(start)?.entry.unit;
  const records = debugInfo.typeNames.flatMap((name) => {
    const type = debugInfo.type(name, unit);
    if (type?.kind !== 'record') return [];
    const words = type.members().filter((member) => member.type.size === 4);
    return [
      {
        name: name.replace(/^struct /, ''),
        fields: Object.fromEntries(words.map(({ offset, name }) => [offset, name])),
      },
    ];
  });
  const find = (offsets: number[], ...patterns: RegExp[]): RecordNames | undefined => {
    const fitting = records.filter(({ fields }) => offsets.every((offset) => offset in fields));
    const best = patterns
      .map((pattern) => fitting.filter(({ name }) => pattern.test(name)))
      .find(({ length }) => length > 0);
    const isClear = new Set(best?.map(({ fields }) => JSON.stringify(fields))).size === 1;
    return isClear ? best?.[0] : undefined;
  };
  return {
    handle: find(handle, new RegExp(`^_*${kind}(_t)?$`, 'i'), HANDLE_NAME),
    hole: find(hole, kind === 'dPartition' ? /^_*emb(_t)?$/i : /^_*eeb(_t)?$/i, HOLE_NAME),
  };
}

export function withOwnNames(decoded: Decoded, names: OwnNames | undefined): Decoded {
  const { handle, holeLayout } = decoded;
  return {
    ...decoded,
    ...(handle && names?.handle && { handle: { ...handle, layout: renamed(handle.layout, names.handle) } }),
    ...(holeLayout && names?.hole && { holeLayout: renamed(holeLayout, names.hole) }),
  };
}

function renamed(layout: RecordLayout, { name, fields }: RecordNames): RecordLayout {
  return {
    ...layout,
    name,
    fields: layout.fields.map((field) => ({ ...field, name: fields[field.offset] ?? field.name })),
  };
}
