import { t } from '../../base/messages';
import type { AllocatorState, RecordState } from '../../model/allocator-state';
import type { Span } from '../canvas/picture';
import type { Segment } from './segments';
import type { Subject } from './subject';

/** A part of a segment that has a look of its own. */
export interface Piece extends Span {
  readonly paint: 'header' | 'payload' | 'padding' | 'record' | 'hole' | 'handle' | 'system' | 'unlisted';
  readonly record?: RecordState;
}

export function headerName({ kind }: AllocatorState): string {
  return kind === 'eFPartitionFlags' ? t('flag: used') : t('header');
}

export function piecesOf({ allocator, blocksUnknown }: Subject, segment: Segment): Piece[] {
  const { start, end } = segment;
  const cut = (pieces: Piece[]) =>
    pieces
      .map((piece) => ({ ...piece, start: Math.max(start, piece.start), end: Math.min(end, piece.end) }))
      .filter((piece) => piece.start < piece.end);
  switch (segment.kind) {
    case 'block': {
      const { address, size } = segment.block;
      return cut([
        { paint: 'header', start, end: address },
        { paint: 'payload', start: address, end: address + size },
        { paint: 'padding', start: address + size, end },
      ]);
    }
    case 'hole': {
      const { start: address, values = [] } = segment.hole;
      const layout = allocator.holeLayout;
      if (!layout?.inRam) return [{ paint: 'hole', start, end }];
      const recordEnd = address + layout.bytes;
      return cut([
        { paint: 'record', start, end: recordEnd, record: { address, layout, values } },
        { paint: 'hole', start: recordEnd, end },
      ]);
    }
    case 'handle':
      return [{ paint: 'handle', start, end, record: allocator.handle }];
    case 'table':
      return [{ paint: 'handle', start, end }];
    case 'boot':
      return [{ paint: 'system', start, end }];
    default:
      return [{ paint: blocksUnknown ? 'payload' : 'unlisted', start, end }];
  }
}
