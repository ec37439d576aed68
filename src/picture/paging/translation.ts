/** The picture of how one address is translated, through the tables that the snapshot has. */
import { firstMapped } from '../../decode/page-tree';
import { addressLimit } from '../../translation/scheme';
import { accessTo } from '../../translation/segments';
import type { Picture } from '../canvas/picture';
import type { Scene } from '../scene';
import { drawSegmentWalk } from './segment-walk';
import { drawPageWalk, someAddress } from './walk';

/** `asked` is the user's choice. `touched` is the last i386 address in the debugger. Undefined without tables. */
export function drawTranslation(scene: Scene, width: number, asked?: number, touched?: number): Picture | undefined {
  const { mmu, segments, pageTables } = scene.snapshot;
  if (segments)
    return drawSegmentWalk(scene, segments, (asked !== undefined && accessTo(segments, asked)) || segments.last, width);
  if (mmu) {
    const possible = asked !== undefined && asked < addressLimit(mmu.scheme) ? asked : undefined;
    return drawPageWalk(scene, mmu, possible ?? mmu.last?.address ?? firstMapped(mmu), width);
  }
  const possible = asked !== undefined && asked < 2 ** 32 ? asked : undefined;
  return pageTables && drawPageWalk(scene, pageTables, possible ?? touched ?? someAddress(scene, pageTables), width);
}
