import { expect, test } from 'vitest';
import { openWorkbench } from './support/open';
import { eventually } from './support/workbench';

const ALLOCATIONS = [8, 12, 13, 14, 19, 20, 24];

test('ticking alloc and pressing F5 on the tour shows its EMBs, EEBs, PDEs and PTEs', async () => {
  const settings = {
    'breadcrumbs.enabled': false,
    'editor.fontSize': 12,
    'editor.lineHeight': 22,
    'debug.toolBarLocation': 'commandCenter',
    'debug.internalConsoleOptions': 'neverOpen',
  };
  const workbench = await openWorkbench({ examples: ['tour.memlab'], size: { width: 1680, height: 900 }, settings });
  const [chains, tables, pools, stops] = ['Chains', 'Page Tables', 'Pools', 'Stop At'].map((title) =>
    workbench.view(title),
  );
  await workbench.showViews();
  await stops.setOpen(true);
  await stops.row('alloc').getByRole('checkbox').click();
  await eventually(() => stops.header.textContent()).toContain('alloc');
  await stops.setOpen(false);
  await workbench.openFile('tour.memlab');
  for (const line of ALLOCATIONS) await workbench.press('F5', line);
  await eventually(() => workbench.viewTitles()).toEqual([
    'Chains',
    'Page Tables',
    'Pools',
    'History',
    'Stop At: alloc',
  ]);
  expect(await workbench.editor('tour.memlab').getAttribute('class')).toContain('focused');

  await pools.setOpen(true);
  await pools.expand('kernel 2 of 15984 pages used');
  await pools.shows('used 0x200000 2 pages', 'free 0x202000 15982 pages');
  await pools.setOpen(false);
  await workbench.view('History').setOpen(false);
  await workbench.setSideBarWidth(380);
  await chains.setHeight(440);
  await chains.shows('EMB 0xc0100008 → 0xc0100074 +0x14', 'EMB 0xc0100074 → 0x0 +0x8c');
  await chains.shows('b 0xc0100020 size 0x20 · line 13', 'c 0xc0100044 size 0x30 · line 14');
  await chains.expand(/^dp /, false);
  await chains.shows('EEB 0xc010100c → 0xc010104c [new]', 'EEB 0xc010104c → 0xc010106c', 'EEB 0xc010106c → 0x0');
  await chains.expand(/^dp /);
  await tables.shows(
    'PDE 768 table 0x101000 · PWUA',
    'entry = 0x00101027 at 0x100c00',
    /^PTE 0–255 0xc0000000→0x0 /,
    'PTE 256–257 0xc0100000→0x200000 PWUAD',
  );
  await workbench.webview().locator('svg').getByText('second').first().waitFor();
  await workbench.page.mouse.move(700, 820);
  await workbench.screenshot('workbench');
});
