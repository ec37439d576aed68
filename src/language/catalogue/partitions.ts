import { t } from '../../base/messages';
import type { Parameter, Section } from './declaration';
import { blockParameter, fitParameter, regionSizeParameter, sizeParameter, startParameter } from './flat-parameters';

const dp = { name: 'dp', type: 'handle', help: () => t('What dPartitionInit returned') } as const satisfies Parameter;

export const dPartitionBuiltins = {
  dPartitionInit: {
    parameters: [
      startParameter,
      regionSizeParameter,
      fitParameter,
      {
        name: 'align',
        type: 'integer',
        choices: [4, 8],
        default: 8,
        count: true,
        help: () => t('Sizes are rounded up to a multiple of this'),
      },
      {
        name: 'header',
        type: 'integer',
        choices: [4, 8],
        default: 4,
        count: true,
        help: () => t('The bytes before each payload'),
      },
      {
        name: 'layout',
        type: 'string',
        choices: ['chain', 'table'],
        default: 'chain',
        help: () =>
          t('A chain of EMBs, or an index table. The table has no headers, and rounds sizes up to a multiple of 4'),
      },
    ],
    help: () => t('Makes a region into a partition for blocks of any size. Returns its handle, which is start.'),
    example: 'dPartitionInit(malloc(0x100), 0x100, fit: "best")',
    effect: 'kernel',
  },
  dPartitionAlloc: {
    parameters: [dp, sizeParameter],
    help: () => t('Allocates a block from the hole that the fit chooses. Returns its address, or NULL.'),
    example: 'dPartitionAlloc(dp, 0x10)',
    groups: ['alloc'],
    effect: 'kernel',
  },
  dPartitionFree: {
    parameters: [dp, blockParameter],
    help: () => t('Frees a block and merges it with the holes that it touches. Returns 1.'),
    example: 'dPartitionFree(dp, a)',
    groups: ['free'],
    effect: 'kernel',
  },
  dPartitionAllocFirstFit: {
    parameters: [dp, sizeParameter],
    help: () => t('Like dPartitionAlloc, but always uses first fit, even if the partition has another fit.'),
    example: 'dPartitionAllocFirstFit(dp, 0x10)',
    groups: ['alloc'],
    effect: 'kernel',
  },
  dPartitionFreeFirstFit: {
    parameters: [dp, blockParameter],
    help: () => t('Another name for dPartitionFree.'),
    example: 'dPartitionFreeFirstFit(dp, a)',
    groups: ['free'],
    effect: 'kernel',
  },
  dPartitionWalkByAddr: {
    parameters: [dp],
    help: () => t('Prints the handle, then each EMB or table entry.'),
    example: 'dPartitionWalkByAddr(dp)',
    effect: 'kernel',
    prints: true,
  },
} as const satisfies Section;

const handle = {
  name: 'handle',
  type: 'handle',
  help: () => t('What eFPartitionInit returned'),
} as const satisfies Parameter;

const shape = [
  { name: 'perSize', type: 'integer', help: () => t('The bytes in a block, rounded up to a multiple of 4') },
  { name: 'n', type: 'integer', count: true, help: () => t('How many blocks') },
  {
    name: 'layout',
    type: 'string',
    choices: ['chain', 'flags'],
    default: 'chain',
    help: () => t('A chain of EEBs, or a flag word before each block'),
  },
] as const satisfies readonly Parameter[];

export const eFPartitionBuiltins = {
  eFPartitionTotalSize: {
    parameters: shape,
    help: () => t('The bytes that an eFPartition of n blocks needs, its handle included.'),
    example: 'eFPartitionTotalSize(31, 4)',
    effect: 'none',
  },
  eFPartitionInit: {
    parameters: [startParameter, ...shape],
    help: () => t('Makes a region into a partition of n equal blocks. Returns its handle, which is start.'),
    example: 'eFPartitionInit(malloc(eFPartitionTotalSize(31, 4)), 31, 4)',
    effect: 'kernel',
  },
  eFPartitionAlloc: {
    parameters: [handle],
    help: () => t('Takes the first free block. Returns its address, or NULL.'),
    example: 'eFPartitionAlloc(h)',
    groups: ['alloc'],
    effect: 'kernel',
  },
  eFPartitionFree: {
    parameters: [handle, blockParameter],
    help: () => t('Gives a block back to its eFPartition, and returns 1.'),
    example: 'eFPartitionFree(h, a)',
    groups: ['free'],
    effect: 'kernel',
  },
  eFPartitionWalkByAddr: {
    parameters: [handle],
    help: () => t('Prints the handle, then each EEB or flag.'),
    example: 'eFPartitionWalkByAddr(h)',
    effect: 'kernel',
    prints: true,
  },
} as const satisfies Section;
