import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import { invalid } from '../../kernel/textbook/checks';
import { checkedScheme } from '../../kernel/textbook/mmu-setup';
import { SegmentUnit } from '../../kernel/textbook/segment-unit';
import { TextbookMmu } from '../../kernel/textbook/textbook-mmu';
import type { translationBuiltins } from '../../language/catalogue/translation';
import { pageCount, pageOf } from '../../translation/scheme';
import type { Segment } from '../../translation/segments';
import { LabRecord, type Value } from '../values/value';
import type { EmulatorState } from './emulator-state';
import type { Handle } from './handle-lookup';
import type { Implementations } from './implementation';
import { checkWindow, chosenPolicy, policyOf } from './policy-choice';

/** The handle holds its machine, so the machine's memory is freed when the lab no longer has the handle. */
class TranslatorHandle extends LabRecord {
  constructor(
    fields: LabRecord['fields'],
    readonly translator: TextbookMmu | SegmentUnit,
  ) {
    super(fields);
  }
}

export const translationImplementations: Implementations<typeof translationBuiltins> = {
  mmuInit(machine, [pageSize, bits, addressBits, entrySize, root, entries, ways, tlbPolicy, ...more]) {
    const [replace, given, hand, useOnLoad, window, tickEvery, ...timing] = more;
    const [tlbTime, memoryTime, faultTime, writeBackTime, parallel] = timing;
    const decimal = machine.labRadix === 'decimal';
    const scheme = checkedScheme({
      pageSize,
      levels: bits && integers('levels', bits),
      addressBits,
      entrySize,
      decimal,
    });
    const frames = given === undefined || typeof given === 'number' ? given : frameList(given);
    checkWindow(window, policyOf(replace));
    const replaces = replace !== undefined || frames !== undefined;
    const policy = chosenPolicy(machine, replace) ?? 'lru';
    const asked = machine.overrides.frames;
    const mmu = new TextbookMmu(machine.context, scheme, {
      root,
      tlb: { entries, ways, policy: policyOf(tlbPolicy) },
      parallel,
      times: { tlbTime, memoryTime, faultTime, writeBackTime },
      replacement: replaces
        ? { policy, frames: asked ?? frames, window: asked ?? window, hand, useOnLoad, tickEvery }
        : undefined,
    });
    machine.translator = mmu;
    machine.newestFrames = mmu.pager ?? machine.newestFrames;
    return new TranslatorHandle({ pageSize, levels: [...scheme.levels], pages: pageCount(scheme) }, mmu);
  },

  mapPage(machine, [handle, page, frame, loaded, referenced, used, dirty, writable, cached, count, counter]) {
    const row = { page, frame, loaded, referenced, used, dirty, writable, cached, count, counter };
    shown(machine, mmuOf(handle)).mapPage(row);
    return 1;
  },

  mapTable(machine, [handle, indexes, frame]) {
    shown(machine, mmuOf(handle)).mapTable(integers('indexes', indexes), frame);
    return 1;
  },

  segmentsInit(machine, [table, addressBits, segmentBits]) {
    const decimal = machine.labRadix === 'decimal';
    const unit = new SegmentUnit(machine.context, table.map(segmentOf), { addressBits, segmentBits, decimal });
    return new TranslatorHandle({ segments: table.length }, shown(machine, unit));
  },

  translate(machine, [handle, address, segment, write]) {
    const translator = shown(machine, translatorOf(handle));
    if (translator instanceof SegmentUnit) return new LabRecord({ ...translator.translate(address, segment, write) });
    if (segment !== undefined)
      throw invalid(t('the argument segment needs a handle from segmentsInit, but this handle came from mmuInit'));
    const { scheme, mmu } = translator;
    const { physical, walk, tlb, ...outcome } = translator.translate(address, write ? 'write' : 'read');
    const page = pageOf(scheme, address);
    return new LabRecord({
      physical,
      page,
      offset: address - page * scheme.pageSize,
      frame: pageOf(scheme, physical),
      indexes: walk.path.map(({ index }) => index),
      entries: walk.path.map((lookup) => lookup.address),
      tlb,
      ...(tlb !== 'none' && { tlbSet: mmu.tlb.setOf(page), tlbTag: mmu.tlb.tagOf(page) }),
      ...outcome,
    });
  },

  mmuStats(_, [handle]) {
    const mmu = mmuOf(handle);
    const counts = mmu.counts();
    const time = mmu.stopwatch.reading.total;
    return new LabRecord({ ...counts, time, average: Math.round(time / Math.max(1, counts.references)) });
  },
};

/** The views show the one that the lab used last. */
function shown<Translator extends TextbookMmu | SegmentUnit>(
  machine: EmulatorState,
  translator: Translator,
): Translator {
  machine.translator = translator;
  return translator;
}

function translatorOf(handle: Handle): TextbookMmu | SegmentUnit {
  if (handle instanceof TranslatorHandle) return handle.translator;
  throw invalid(
    handle === 0
      ? t('the handle is NULL; did the call that should have returned it fail?')
      : t('the first argument must be what mmuInit or segmentsInit returned'),
  );
}

function mmuOf(handle: Handle): TextbookMmu {
  const translator = translatorOf(handle);
  if (translator instanceof TextbookMmu) return translator;
  throw invalid(t('this needs a handle from mmuInit, but the one given is a segment table'));
}

function integers(name: string, list: readonly Value[]): number[] {
  if (list.every((item) => typeof item === 'number')) return [...list];
  throw new InputError(t('{0} may hold only integers', name));
}

function frameList(frames: Value): number[] {
  if (Array.isArray(frames)) return integers('frames', frames);
  throw new InputError(t('frames must be a count, or a list of frame numbers'));
}

function segmentOf(row: Value, index: number): Segment {
  const [base, limit, ...marks] = Array.isArray(row) ? row : [];
  const known = marks.every((mark) => mark === 'up' || mark === 'down' || mark === 'read-only');
  if (
    typeof base !== 'number' ||
    typeof limit !== 'number' ||
    !known ||
    (marks.includes('up') && marks.includes('down'))
  ) {
    throw new InputError(t('segment {0} must be [base, limit], perhaps with "down" or "read-only" after them', index));
  }
  return { base, limit, down: marks.includes('down'), writable: !marks.includes('read-only') };
}
