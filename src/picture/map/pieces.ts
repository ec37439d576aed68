import type { RecordLayout } from '../../inspect/allocator-state';
import type { Span } from '../canvas/picture';
import type { Segment } from './segments';
import type { Subject } from './subject';

/** A part of a segment that has a look of its own. */
export interface Piece extends Span {
  readonly paint: 'header' | 'payload' | 'padding' | 'record' | 'hole' | 'handle' | 'system' | 'unlisted';
  /** The structure that lies here, and the values of its fields where they are known. */
  readonly layout?: RecordLayout;
  readonly values?: readonly number[];
}

export function piecesOf({ allocator }: Subject, segment: Segment): Piece[] {
  const { start, end } = segment;
  const cut = (pieces: Piece[]) =>
    pieces
      .map((piece) => ({ ...piece, start: Math.max(start, piece.start), end: Math.min(end, piece.end) }))
      .filter((piece) => piece.start < piece.end);
  switch (segment.kind) {
    case 'block': {
      const { address, size } = segment.block;
      return cut([
        { paint: 'header', start, end: address, layout: allocator.headerLayout },
        { paint: 'payload', start: address, end: address + size },
        { paint: 'padding', start: address + size, end },
      ]);
    }
    case 'hole': {
      const layout = allocator.holeLayout?.inRam ? allocator.holeLayout : undefined;
      const recordEnd = segment.hole.start + (layout?.bytes ?? 0);
      return cut([
        { paint: 'record', start, end: recordEnd, layout, values: segment.hole.values },
        { paint: 'hole', start: recordEnd, end },
      ]);
    }
    case 'handle': {
      const { address = start, layout, values } = allocator.handle ?? {};
      return [{ paint: 'handle', start: address, end, layout, values }];
    }
    case 'table':
      return [{ paint: 'handle', start, end }];
    case 'boot':
      return [{ paint: 'system', start, end }];
    default:
      return [{ paint: 'unlisted', start, end }];
  }
}
