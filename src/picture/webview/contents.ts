/** What each tab shows of the model. */
import { t } from '../../base/messages';
import { inUseFirst } from '../../model/in-use';
import { sampleLanes, type Timeline } from '../../model/timeline';
import type { Picture } from '../canvas/picture';
import { drawComparison } from '../charts/comparison';
import { drawTimelines, withCursor, type LanePicture } from '../charts/timeline';
import { mapFigures, type Figure } from '../memory-map';
import { drawTranslation } from '../paging/translation';
import type { Model } from './model';

export interface Contents {
  readonly figures: readonly Pick<Figure, 'id' | 'active' | 'draw'>[];
  /** Sentences above the figures. */
  readonly notes: readonly string[];
  /** How to use the figures. */
  readonly hint?: string;
}

const MOST_FIGURES = 40;

/** A timeline may hold 25,000 rectangles, and a drag moves only its cursor. */
let drawn: { timeline: Timeline; width: number; pictures: LanePicture[] } | undefined;

export function contentsOf(model: Model, width: number): Contents {
  if (model.tab === 'compare') return compareContents(model, width);
  const { scene } = model;
  if (!scene) {
    return only(
      t('No lab is running.'),
      t('Open a .memlab file or a trace, set a breakpoint with F9 and press F5. The pictures follow each step.'),
    );
  }
  if (model.tab === 'timeline') return timelineContents(model, width);
  if (model.tab === 'walk') {
    const walk = drawTranslation(scene, width, model.address, model.lastTouched);
    if (!walk) return only(t('This machine has no page tables. Begin a lab with {0}.', 'boot(kernel: "paged")'));
    return { figures: fixed([walk]), notes: [] };
  }
  const figuresOfMap = mapFigures(scene);
  const byUse = [...figuresOfMap.filter(({ used }) => used), ...figuresOfMap.filter(({ used }) => !used)];
  const all = inUseFirst(byUse, model.moment?.inUse);
  const notes = [...(scene.snapshot.notes ?? [])];
  if (all.length === 0) return only(...notes, t('There is nothing to draw yet. Step over the first kernel call.'));
  const active = all.filter((figure) => figure.active).slice(0, MOST_FIGURES / 2);
  const figures = all.filter((figure, index) => index < MOST_FIGURES || active.includes(figure));
  if (figures.length < all.length) {
    notes.push(
      t(
        '{0} of {1} {1|allocator|allocators} {0|is|are} drawn: the first ones, and those that changed.',
        figures.length,
        all.length,
      ),
    );
  }
  const hint = t(
    'Zoom with Ctrl+wheel or a double click, and drag to move. Keys: ← → select, Enter reveals, + − 0 zoom.',
  );
  return { figures, notes, hint };
}

function timelineContents(model: Model, width: number): Contents {
  const { timeline, timelineTrouble, moment, ended } = model;
  if (moment?.snapshot.kernel === 'none' && moment.calls === 0) return only(t('Nothing has been allocated yet.'));
  if (!moment?.canTravel) return only(t('This session keeps no history, so it has no timeline.'));
  if (!timeline) {
    if (ended) return only(t('The timeline needs a running session. Set a breakpoint and press F5.'));
    return only(timelineTrouble ?? t('Reading the history…'));
  }
  if (drawn?.timeline !== timeline || drawn.width !== width) {
    drawn = { timeline, width, pictures: drawTimelines(timeline, width, true) };
  }
  if (drawn.pictures.length === 0) return only(t('Nothing has been allocated yet.'));
  // While a drag is ahead of the debugger, the machine's state does not belong to the cursor's call.
  const hasArrived = model.destination === undefined;
  const lanes = hasArrived ? sampleLanes(moment.snapshot) : [];
  const call = hasArrived && moment.where?.call !== undefined ? model.call + 0.5 : model.call;
  const figures = fixed(drawn.pictures.map((picture) => withCursor(picture, call, lanes)));
  const notes = timelineTrouble ? [timelineTrouble] : [];
  return { figures, notes, hint: ended ? undefined : t('Click or drag to travel through the history.') };
}

function compareContents({ compared }: Model, width: number): Contents {
  if (!compared) return only(t('Compare runs one lab or trace under every fit or replacement policy.'));
  return { figures: fixed(drawComparison(compared.comparison, width)), notes: [compared.file] };
}

function fixed(pictures: readonly Picture[]): Contents['figures'] {
  return pictures.map((picture) => ({ id: picture.id, active: false, draw: () => picture }));
}

function only(...notes: string[]): Contents {
  return { figures: [], notes };
}
