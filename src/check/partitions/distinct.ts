/**
 * One bug has many symptoms: a bad link can lose memory, overlap blocks and hang. Symptoms count as separate bugs only
 * where something sets them apart, and the others are listed with the bug that they seem to belong to.
 */
import type { FindingKind } from '../../model/kernel-report';
import type { Evidence } from './evidence';
import { type Block, type FailedRun, hasFreed } from './sequence';

/** Within this many bytes of its neighbour, a block may have left no room for the next header. */
const TIGHT = 48;

/** The symptoms of each bug, the plainest first. */
export function groupByBug(symptoms: readonly Evidence[]): [Evidence, ...Evidence[]][] {
  const rank = ({ run, site }: Evidence) => (hasFreed(run) ? 1000 : 0) + 2 * run.calls.length - (site ? 3 : 0);
  const bugs: [Evidence, ...Evidence[]][] = [];
  for (const symptom of symptoms.toSorted((a, b) => rank(a) - rank(b))) {
    const bug = bugs.find(([first]) => explains(first, symptom));
    if (!bug) bugs.push([symptom]);
    else if (bug.every(({ run }) => run.violation.kind !== symptom.run.violation.kind)) bug.push(symptom);
  }
  return bugs;
}

function explains(known: Evidence, other: Evidence): boolean {
  if (known.site && known.site.address === other.site?.address) return true;
  if (known.needsDirtyStack || other.needsDirtyStack) return known.needsDirtyStack === other.needsDirtyStack;
  if (known.run.sequence.isStale && !other.run.sequence.isStale) return false;
  // After a free, damage may lie unseen for many calls, so nothing tells two causes apart.
  if (hasFreed(known.run)) return true;
  const [kind, otherKind] = [known.run.violation.kind, other.run.violation.kind];
  if (!hasFreed(other.run)) return family(known.run, kind) === family(other.run, otherKind);
  if (known.run.sequence.allocator === 'eFPartition') return kind === otherKind;
  // The known bug needs no free. Unless it needs a tight fit, which the other run may lack, it is at work in every run.
  return !hasTightFit(known.run) || hasTightFit(other.run);
}

function family({ sequence }: FailedRun, kind: FindingKind): string {
  if (['request-refused', 'init-refused', 'too-few-blocks'].includes(kind)) return 'refusal';
  const isAboutRoom = ['total-size', 'stray-write', 'out-of-bounds'].includes(kind);
  return sequence.allocator === 'eFPartition' && isAboutRoom ? 'room' : 'damage';
}

/** Whether some request was served from a hole that it about filled. */
function hasTightFit({ calls, arena, size }: FailedRun): boolean {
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
