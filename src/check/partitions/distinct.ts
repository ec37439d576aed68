/**
 * One bug has many symptoms: a bad link can lose memory, overlap blocks and hang. Symptoms count as separate bugs only
 * if some evidence shows a difference. The others are listed with the bug that they seem to belong to.
 */
import type { PartitionEvidence } from './partition-tester';
import { type Block, type FailedAttempt, hasFreed, type Role } from './sequence';

/** Within this many bytes of its neighbour, a block may have left no room for the next header. */
const TIGHT = 48;

/** The symptoms of each bug, the plainest first. */
export function groupByBug(symptoms: readonly PartitionEvidence[]): [PartitionEvidence, ...PartitionEvidence[]][] {
  const rank = ({ attempt, site }: PartitionEvidence) =>
    attempt.violation.kind === 'total-size'
      ? -1000
      : (hasFreed(attempt) ? 1000 : 0) + 2 * attempt.calls.length - (site ? 3 : 0);
  const bugs: [PartitionEvidence, ...PartitionEvidence[]][] = [];
  for (const symptom of symptoms.toSorted((a, b) => rank(a) - rank(b))) {
    const bug = bugs.find(([first]) => explains(first, symptom));
    if (!bug) bugs.push([symptom]);
    else if (bug.every(({ attempt }) => attempt.violation.kind !== symptom.attempt.violation.kind)) bug.push(symptom);
  }
  return bugs;
}

function explains(known: PartitionEvidence, other: PartitionEvidence): boolean {
  if (known.site && known.site.address === other.site?.address) return true;
  const faulty = faultyRole(known);
  if (faulty !== undefined && faulty === faultyRole(other)) return true;
  if (known.needsDirtyStack || other.needsDirtyStack) return known.needsDirtyStack === other.needsDirtyStack;
  if (known.attempt.sequence.isStale && !other.attempt.sequence.isStale) return false;
  // After a free, damage may stay hidden for many calls, so two causes cannot be distinguished.
  if (hasFreed(known.attempt)) return true;
  const [kind, otherKind] = [known.attempt.violation.kind, other.attempt.violation.kind];
  if (!hasFreed(other.attempt)) return family(known.attempt, kind) === family(other.attempt, otherKind);
  if (known.attempt.sequence.allocator === 'eFPartition') return kind === otherKind;
  // The known bug needs no free, so it affects every attempt.
  // The exception is a bug that needs a tight fit, which the other attempt may lack.
  return !hasTightFit(known.attempt) || hasTightFit(other.attempt);
}

function faultyRole({ attempt, flaw }: PartitionEvidence): Role | undefined {
  return flaw?.message === undefined ? undefined : attempt.calls[flaw.call]?.role;
}

function family({ sequence }: FailedAttempt, kind: string): string {
  if (['request-refused', 'init-refused', 'too-few-blocks'].includes(kind)) return 'refusal';
  const isAboutRoom = ['total-size', 'stray-write', 'out-of-bounds'].includes(kind);
  return sequence.allocator === 'eFPartition' && isAboutRoom ? 'room' : 'damage';
}

/** Whether some request was served from a hole that it almost filled. */
function hasTightFit({ calls, arena, size }: FailedAttempt): boolean {
  const live = new Set<Block>();
  return calls.some(({ role, block }) => {
    if (!block?.address) return false;
    if (role === 'Free') {
      live.delete(block);
      return false;
    }
    const following = [...live].map(({ address }) => address).filter((address) => address >= block.address);
    live.add(block);
    return Math.min(arena + size, ...following) - (block.address + block.size) < TIGHT;
  });
}
