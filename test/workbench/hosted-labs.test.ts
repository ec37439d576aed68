import { expect, test } from 'vitest';
import { COREMAP, lineOf, MM } from '../hosted/support';
import { openWorkbench } from './support/open';
import { LAPTOP } from './support/workbench';

test.each([
  ['mm.c', MM, 'release(block, size_of(block));'],
  ['coremap.c', COREMAP, 'before->m_size += size + after->m_size;'],
])('F5 on %s stops in its C, with its heap in the views', async (name, text, statement) => {
  const settings = { 'memoryLab.checkOnSave': false };
  const workbench = await openWorkbench({ files: { [name]: text }, size: LAPTOP, settings });
  const line = lineOf(text, statement);
  await workbench.openFile(name);
  await workbench.breakAt(line);
  await workbench.press('F5', line);
  await workbench.showViews();
  await workbench.page
    .getByText(/hole 0x/)
    .first()
    .waitFor();
  await workbench.screenshot(`hosted-${name}`);
  expect(await workbench.view('Chains').rows()).toContainEqual(expect.stringMatching(/hole 0x/));
});
