/** The replacement policies that can be compared at a number of frames. A working set grows and shrinks instead. */
export const POLICIES = [
  'fifo',
  'lru',
  'mru',
  'random',
  'opt',
  'clock',
  'enhanced-clock',
  'aging',
  'lfu',
  'mfu',
  'nru',
] as const;

export const POLICY_NAMES = [...POLICIES, 'working-set'] as const;
export type PolicyName = (typeof POLICY_NAMES)[number];
