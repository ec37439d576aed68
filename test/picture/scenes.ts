import { sampleLanes } from '../../src/model/timeline';
import { checkedLab } from '../../src/language/analyse';
import { mapFigures } from '../../src/picture/memory-map';
import { sceneOf } from '../../src/picture/scene';
import { Emulator } from '../../src/runtime/targets/emulator';
import { labExecution, runToEnd } from '../../src/runtime/interpreter/run';

/** The scene after a lab's last kernel call or, with `stopAt`, at that call's last decision of this kind. */
export async function sceneAfter(text, stopAt = undefined) {
  const emulator = new Emulator();
  const run = (listener) => {
    emulator.reset();
    return runToEnd(labExecution(checkedLab(text).lab, emulator, { output() {}, problem() {}, ...listener }));
  };
  let calls = 0;
  await run({ called: () => calls++ });
  let before, inside;
  const decision = ({ kind, focus }) => before && kind === stopAt && (inside = { ...emulator.snapshot(), focus });
  await run({
    called: ({ number }) => number === calls - 1 && (before = emulator.snapshot()),
    ...(stopAt && { decision }),
  });
  if (stopAt && !inside) throw new Error(`the last call made no decision of the kind ${stopAt}`);
  return sceneOf(inside ?? emulator.snapshot(), before);
}

/** A timeline with a sample for every `stride` calls. */
export async function timelineOf(text, stride = 1) {
  const emulator = new Emulator();
  const timeline = { calls: 0, samples: [] };
  const called = ({ number, builtin }) => {
    timeline.calls = number;
    if (number % stride === 0)
      timeline.samples.push({ call: number, label: builtin.name, lanes: sampleLanes(emulator.snapshot()) });
  };
  await runToEnd(labExecution(checkedLab(text).lab, emulator, { output() {}, problem() {}, called }));
  return timeline;
}

/** The map's picture of the allocator or pool with this name. */
export function figure(scene, name, width = 800, view = {}) {
  const id = scene.snapshot.allocators.find(({ site }) => site.name === name)?.id ?? name;
  return mapFigures(scene)
    .find((each) => each.id === id)
    .draw(width, view);
}

export const labels = (picture) => picture.shapes.filter(({ tag }) => tag === 'text').map(({ text }) => text);

export const painted = (picture, paint) =>
  picture.shapes.filter(({ attributes }) => attributes.class === paint).map(({ attributes }) => attributes);

/** Each spot as `[kind, start, end]`. */
export const spans = (picture) => picture.spots.map(({ kind, span }) => [kind, span?.start, span?.end]);
