/** What the two kinds of partition share when their records are read. */
import { t } from '../../../base/messages';
import type { Address } from '../../../machine/memory';
import { TERMINATORS } from '../../../student-code/records/prober';
import type { BadWord } from '../../core/blame/flaw';
import { blockName } from '../../core/lab-text';
import { addressText } from '../notation';
import type { Block } from '../sequence';
import { isUnset, type Moment } from './moments';

/** Something that is wrong with the records at one moment. */
export interface Defect {
  /** Stays the same while the defect lasts, so that only the call that caused it is blamed. */
  readonly key: string;
  /** A correct design may have `waste`, and holes that are out of `order` or not merged yet. */
  readonly kind: 'link' | 'in-use' | 'size' | 'waste' | 'order';
  /** A function, so that the text is made only for the defect that is reported. */
  readonly words: () => BadWord[];
  /** For a defect that is not in one single word. `call` is written as in a lab. */
  readonly message?: (call: string) => string;
  /** An earlier call is at fault: the one that made this block, or the one with this role. */
  readonly since?: Block | 'TotalSize';
  /** What its first word should hold. */
  readonly right?: number;
}

/** A guess at where an allocator keeps what. */
export interface Reading {
  /** How unlikely the guess is before any call is looked at. 1 counts as much as one function that is always wrong. */
  readonly oddness: number;
  defects(moment: Moment, previous: Moment | undefined): Defect[];
}

/** A member of the free chain. `link` is the address of the word that leads to it. */
export interface ChainNode {
  readonly start: Address;
  readonly link: Address;
}

export interface Chain {
  readonly nodes: readonly ChainNode[];
  /** The address of the link that ends it. */
  readonly lastLink: Address;
  readonly defect?: Defect;
}

export interface ChainShape {
  /** The address of the handle's link. */
  readonly head: Address;
  readonly nextAt: number;
  /** From a block's start to its payload. */
  readonly header: number;
}

/** Follows the chain up to its end or its first bad link. No node may start at or after `limit`. */
export function followChain(moment: Moment, shape: ChainShape, limit: Address): Chain {
  const nodes: ChainNode[] = [];
  for (let link = shape.head; ;) {
    const start = moment.word(link) ?? 0;
    if (TERMINATORS.includes(start)) return { nodes, lastLink: link };
    const objection = objectionTo(start, nodes, moment, shape, limit);
    if (objection) {
      const words = () => [linkWord(moment, shape, link, objection())];
      const kind = moment.live.some(({ address }) => address - shape.header === start) ? 'in-use' : 'link';
      return { nodes, lastLink: link, defect: { key: `link ${start}`, kind, words, right: 0 } };
    }
    nodes.push({ start, link });
    link = start + shape.nextAt;
  }
}

function objectionTo(
  start: Address,
  nodes: readonly ChainNode[],
  moment: Moment,
  shape: ChainShape,
  limit: Address,
): (() => string) | undefined {
  if (start <= shape.head || start >= limit || isUnset(moment, start)) return () => t('no free block can lie there');
  if (nodes.some((node) => node.start === start)) return () => t('that makes the chain a cycle');
  const holds = ({ address, size }: Block) => start >= address - shape.header && start < address + size;
  const block = moment.live.find(holds);
  return block && (() => t('block {0} is in use there', blockName(block)));
}

export function linkWord(moment: Moment, { head, nextAt }: ChainShape, link: Address, objection: string): BadWord {
  const name =
    link === head
      ? t("the handle's link to the first free block")
      : t('the link of the free block at {0}', addressText(moment.attempt, link - nextAt));
  return badWord(moment, link, name, objection);
}

export function badWord(moment: Moment, address: Address, name: string, objection: string): BadWord {
  const value = moment.word(address) ?? 0;
  return { address, value, name, objection: isUnset(moment, value) ? undefined : objection };
}
