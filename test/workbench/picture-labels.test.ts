import { afterEach, expect, test } from 'vitest';
import { useBundle } from '../../src/base/messages';
import { inlineSvg } from '../../src/picture/canvas/svg';
import { fileStyles } from '../../src/picture/canvas/theme';
import { CHINESE, gallery } from '../picture/gallery';
import { labelFaults } from '../picture/label-faults';
import { openPage } from './support/open';

/** The widest of the fonts that a system may fall back on. */
const WIDE_FONT = '.title,.strong,.plain,.small{font-family:"DejaVu Sans",Verdana,sans-serif}';

afterEach(() => useBundle(undefined));

test('in a browser, no label of any picture overlaps another or is cut off', async () => {
  const page = await openPage();
  const pictures = Object.values(await gallery());
  for (const bundle of [undefined, CHINESE]) {
    useBundle(bundle);
    for (const width of [240, 330, 500, 645, 1100]) {
      const svgs = pictures.flatMap((draw) => draw(width)).map(inlineSvg);
      await page.setContent(`<style>${fileStyles()}</style>${svgs.join('<br>')}`);
      expect(await page.locator('body').evaluate(labelFaults)).toEqual([]);
      await page.addStyleTag({ content: WIDE_FONT });
      expect(await page.locator('body').evaluate(labelFaults)).toEqual([]);
    }
  }
  await page.addStyleTag({ content: 'text{letter-spacing:6px}' });
  expect((await page.locator('body').evaluate(labelFaults)).length).toBeGreaterThan(0);
});
