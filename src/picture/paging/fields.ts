/** An address cut into its fields, each with its bits. */
import { t } from '../../base/messages';
import { grow, type Canvas } from '../canvas/canvas';
import type { Box } from '../canvas/picture';
import { textWidth } from '../canvas/text';
import type { Tone } from '../canvas/theme';

export interface Field {
  readonly name: string;
  readonly tone: Tone;
  /** Undefined where the address is not cut between two bits. */
  readonly bits: number | undefined;
  readonly value: number;
  readonly text: string;
}

export type Place = Pick<Box, 'x' | 'width'>;

const HEIGHT = 59;
/** A field that is narrower than this cannot say what it is. */
const LEAST_WIDTH = 70;

/**
 * Draws them in one row at `places`, or else across the canvas in as many rows as they need. Returns the box around
 * them all.
 */
export function drawFields(canvas: Canvas, fields: readonly Field[], places?: readonly Place[], lowestBit = 0): Box {
  const top = canvas.y;
  const boxes = places?.map((place) => ({ ...place, y: top })) ?? spread(canvas, fields);
  let high = fields.reduce((sum, { bits = NaN }) => sum + bits, lowestBit - 1);
  fields.forEach((field, at) => {
    const { x, y, width } = boxes[at] ?? { x: 0, y: top, width: 0 };
    drawField(canvas, field, { x, y: y + 16, width, height: 24 }, high);
    high -= field.bits ?? 0;
    canvas.y = y + HEIGHT;
  });
  return { x: canvas.left, y: top, width: canvas.room, height: canvas.y - top };
}

/** `high` is NaN if the fields are not ranges of bits. */
function drawField(canvas: Canvas, { name, tone, bits = 0, value, text }: Field, box: Box, high: number): void {
  const inBits = !Number.isNaN(high);
  const range = bits === 1 ? String(high) : `${high}–${high - bits + 1}`;
  const which = bits === 1 ? t('bit {0}', high) : t('bits {0} ({1})', range, bits);
  const binary = inBits ? value.toString(2).padStart(bits, '0') : text;
  if (inBits) canvas.centred([which, range], { ...box, y: box.y - 16, height: 15 }, { font: 'small', tone: 'dim' });
  canvas.rect(grow(box, -0.75), `ring-${tone}`);
  if (!canvas.centred([binary], box, { font: 'large', tone }))
    canvas.centred([binary, text], box, { font: 'code', tone });
  const below = { ...box, y: box.y + 26, height: 17 };
  canvas.centred(inBits ? [`${name} ${text}`, text] : [name], below, { font: 'strong', tone });
  canvas.spot({ box, kind: 'field', details: () => [`${name} ${text}`, ...(inBits ? [`${which}: ${binary}`] : [])] });
}

/** In proportion to their bits where that leaves each enough room. If not, each gets what it needs. */
function spread(canvas: Canvas, fields: readonly Field[]): (Place & { y: number })[] {
  const total = fields.reduce((sum, { bits = 1 }) => sum + bits, 0);
  const shares = fields.map(({ bits = 1 }) => (canvas.room * bits) / total);
  const needs = fields.map(
    ({ name, text, bits = 0 }) =>
      Math.max(textWidth('0'.repeat(bits), 'code'), textWidth(`${name} ${text}`, 'strong')) + 8,
  );
  const fair = shares.every((share, at) => share >= Math.min(LEAST_WIDTH, needs[at] ?? 0));
  const boxes = canvas.flow(fair ? shares : needs, HEIGHT, 0);
  return boxes.map(({ x, y, width }) => {
    const row = boxes.filter((other) => other.y === y).reduce((sum, other) => sum + other.width, 0);
    const stretch = canvas.room / row;
    return { x: canvas.left + (x - canvas.left) * stretch, y, width: width * stretch };
  });
}
