import { shownTables, type Focus } from '../model/snapshot';
import type { Picture } from './canvas/picture';
import { mapFigures } from './memory-map';
import { addressInPlay, drawPageWalk } from './paging/walk';
import type { Scene } from './scene';

const MOST_FIGURES = 4;

/**
 * The pictures that explain one call: what it changed or looked at, and the walk of the address that it touched.
 * `spoke` means that the call printed or failed. Then the state is shown even if the call changed nothing.
 */
export function stepPictures(scene: Scene, looked: readonly Focus[], spoke: boolean, width: number): Picture[] {
  const ids = looked.map((focus) => (focus.kind === 'node' ? focus.allocator : focus.kind === 'frame' && 'frames'));
  // Filling in a textbook's table is not a walk.
  const translated = looked.some(({ kind }) => kind === 'split' || kind === 'segment');
  const all = mapFigures(scene).filter(({ id }) => id !== 'walk' || translated);
  const concerned = all.filter(({ id, active, used }) => (active && (used || looked.length > 0)) || ids.includes(id));
  const figures = concerned.length === 0 && spoke ? all.filter(({ used }) => used) : concerned;
  const pictures = figures.slice(-MOST_FIGURES).map((figure) => figure.draw(width));

  const tables = scene.snapshot.pageTables;
  const entry = looked.findLast((focus) => focus.kind === 'pde' || focus.kind === 'pte');
  const address = entry && 'address' in entry ? entry.address : undefined;
  const walked = address ?? (looked.length > 0 ? addressInPlay(scene) : undefined);
  if (tables && tables === shownTables(scene.snapshot) && walked !== undefined)
    pictures.push(drawPageWalk(scene, tables, walked, width));
  return pictures.map(detached);
}

/** Spots and tracks keep their snapshot in memory, and a report keeps hundreds of pictures. */
function detached(picture: Picture): Picture {
  const spots = picture.spots.map(({ box, kind, details }) => ({ box, kind, details: constant(details()) }));
  return { ...picture, spots, tracks: [] };
}

function constant(lines: string[]): () => string[] {
  return () => lines;
}
