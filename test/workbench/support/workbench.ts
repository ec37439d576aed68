import { join } from 'node:path';
import { expect } from 'vitest';
import { ROOT } from '../../support/cli';
import { listenForStops, shownStops } from './shown-stops';

/** How long a condition may take to come true, in milliseconds. */
export const PATIENCE = Number(process.env.MEMORY_LAB_PATIENCE ?? 60_000);

/** Longer than the pause before a view that has just appeared is drawn again. */
const STILL_MS = 1000;

/** VS Code starts some of its parts a few seconds late. One of them opens the outline of an algorithm. */
const FULLY_STARTED = 'code/didCreateWorkbenchContributions/4';

export const LAPTOP = { width: 1366, height: 768 };

export const THEMES = {
  dark: 'Default Dark Modern',
  light: 'Default Light Modern',
  contrast: 'Default High Contrast',
};

/** `await eventually(() => view.rows()).toContain(...)` */
export function eventually(read) {
  return expect.poll(read, { timeout: PATIENCE, interval: 100 });
}

const tidy = (text) => text.replace(/\s+/g, ' ').trim();

async function drag({ mouse }, from, to) {
  await mouse.move(from.x, from.y);
  await mouse.down();
  await mouse.move(to.x, to.y, { steps: 3 });
  await mouse.up();
}

/** Waits until nothing has been drawn for a while in these parts of `root`. */
function standsStill(root, parts) {
  return root.evaluate(
    (element, [selector, stillMs]) =>
      new Promise((resolve) => {
        const finish = () => resolve(observer.disconnect());
        let timer = setTimeout(finish, stillMs);
        const observer = new MutationObserver(() => {
          clearTimeout(timer);
          timer = setTimeout(finish, stillMs);
        });
        for (const part of element.querySelectorAll(selector))
          observer.observe(part, { childList: true, subtree: true });
      }),
    [parts, STILL_MS],
  );
}

/** What a user can do and see in the workbench. `page` is Playwright's, `folder` the open folder's path. */
export class Workbench {
  constructor(
    readonly page,
    readonly folder,
  ) {}

  /** Runs the palette's command with this title, such as `Memory Lab: Show Timeline`. */
  async command(title) {
    await this.page.keyboard.press('F1');
    await this.pick(`>${title}`, title);
  }

  /** Types into the open quick pick, and clicks the first row that has `label`. */
  async pick(typed, label = typed) {
    await (await this.offered(typed, label)).click();
  }

  /** Waits until the extension host is up. Before that, F5 and F9 do nothing. */
  async ready(timeout) {
    await this.page.locator('.activitybar .action-label[aria-label^="Memory Lab"]').waitFor({ timeout });
    await this.page.keyboard.press('F1');
    await this.offered('>Debug: Start Debugging', 'F5', timeout);
    await this.page.keyboard.press('Escape');
    await this.page.waitForFunction((mark) => performance.getEntriesByName(mark).length > 0, FULLY_STARTED, {
      timeout,
    });
    await listenForStops(this.page);
  }

  async offered(typed, label, timeout = PATIENCE) {
    const input = this.page.locator('.quick-input-box input');
    // A last row offers to put whatever was typed to the chat.
    const row = this.page
      .locator('.quick-input-list .monaco-list-row', { hasText: label, hasNotText: /Copilot|Ask in Chat/ })
      .first();
    // The palette lists the commands known when it is filled, and an extension's may come later.
    const isOffered = async () => {
      await input.fill(`${typed} `);
      await input.fill(typed);
      return row.waitFor({ timeout: 2000 }).then(() => true);
    };
    await expect.poll(isOffered, { timeout }).toBe(true);
    return row;
  }

  /** Answers the input box whose prompt has this text. */
  async answer(prompt, text) {
    const box = this.page.locator('.quick-input-widget', { hasText: prompt });
    await box.locator('.quick-input-box input').fill(text);
    await box.locator('.quick-input-box input').press('Enter');
  }

  /** Answers a save dialog. It selects part of its own suggestion a moment after it opens, which would spoil the typing. */
  async saveAs(title, path) {
    const input = this.page.locator('.quick-input-widget', { hasText: title }).locator('.quick-input-box input');
    await eventually(() => input.inputValue()).toMatch(/\.\w+$/);
    await eventually(() => input.fill(path).then(() => input.inputValue())).toBe(path);
    await input.press('Enter');
  }

  /** Opens a file at the top of the folder from the Explorer, and gives its editor. */
  async openFile(name) {
    const explorer = this.page.locator('.explorer-folders-view');
    if (!(await explorer.isVisible())) {
      await this.settles();
      await this.page.keyboard.press('Control+Shift+E');
    }
    await explorer.getByRole('treeitem', { name, exact: true }).dblclick();
    await this.editor(name).locator('.view-line').first().waitFor();
    return this.editor(name);
  }

  editor(name) {
    return this.page.locator(`.editor-instance .monaco-editor[data-uri$="${encodeURIComponent(name)}"]`);
  }

  /** The lines that an editor has on screen, top to bottom. */
  async lines(editor) {
    const lines = await editor
      .locator('.view-line')
      .evaluateAll((all) => all.sort((a, b) => a.offsetTop - b.offsetTop).map((line) => line.textContent));
    return lines.map(tidy);
  }

  /** The lines of the editor that has the focus, with their inline values. */
  activeLines() {
    return this.lines(this.page.locator('.editor-group-container.active .editor-instance .monaco-editor').first());
  }

  /** The editor of "Show Bytes". */
  bytes() {
    return this.page.locator('.monaco-editor[data-uri^="memory-lab-bytes:"]');
  }

  /** The names of the open editors. */
  tabs() {
    return this.page.locator('.tabs-container .tab .label-name').allTextContents();
  }

  /** Does something that leads to a stop, and waits until VS Code has shown that stop. */
  async stopAfter(action) {
    const before = await shownStops(this.page);
    await action();
    await eventually(async () => (await shownStops(this.page)).length).toBeGreaterThan(before.length);
    await this.isStopped();
  }

  /** Presses a key of the debugger's, and waits for its stop. If a line is given, the stop must be there. */
  async press(key, line) {
    await this.stopAfter(() => this.page.keyboard.press(key));
    if (line) await this.stoppedAt(line);
  }

  /** Presses a key that steps inside a call, and waits for the next sentence. */
  async decide(key) {
    const sentences = () => this.page.locator('.sidebar .pane .message:visible').allTextContents();
    const before = await sentences();
    await this.press(key);
    await eventually(sentences).not.toEqual(before);
  }

  async goTo(line) {
    await this.page.keyboard.press('Control+G');
    await this.page.locator('.quick-input-box input').fill(`:${line}`);
    await this.page.locator('.quick-input-list .monaco-list-row', { hasText: String(line) }).waitFor();
    await this.page.keyboard.press('Enter');
    await this.page.locator('.editor-instance .monaco-editor.focused').waitFor();
  }

  /** Sets a breakpoint on a line of the active editor. */
  async breakAt(line) {
    await this.goTo(line);
    await this.page.keyboard.press('F9');
    await eventually(() => this.lineWith('[class*="codicon-debug-breakpoint"]')).toContain(line);
  }

  /** Waits until the debugger shows this line as the one it is stopped on. */
  async stoppedAt(line) {
    await eventually(async () => (await shownStops(this.page)).at(-1)).toBe(line);
    await eventually(() => this.lineWith('.codicon-debug-stackframe')).toContain(line);
    await this.isStopped();
  }

  /** The views hear of a stop before the toolbar does, and until then the debugger's keys do nothing. */
  async isStopped() {
    await this.page.locator('.codicon-debug-step-over.action-label:not(.disabled):visible').first().waitFor();
  }

  /** The numbers of the lines whose margin has this glyph. */
  lineWith(glyph) {
    return this.page.locator(`.glyph-margin-widgets ${glyph}`).evaluateAll((glyphs) =>
      glyphs.map((one) => {
        const numbers = [...one.closest('.margin').querySelectorAll('.line-numbers')];
        const top = (element) => element.getBoundingClientRect().top;
        return Number(numbers.find((number) => Math.abs(top(number) - top(one)) < 5)?.textContent);
      }),
    );
  }

  /** Clicks a button of the debug toolbar, such as `continue` or `step-back`, and waits for its stop. */
  debug(button) {
    return this.stopAfter(() => this.toolbarButton(button).click());
  }

  async stopDebugging() {
    await this.toolbarButton('stop').click();
    await this.page.locator('.debug-toolbar').waitFor({ state: 'hidden' });
  }

  toolbarButton(button) {
    return this.page.locator(`.debug-toolbar .codicon-debug-${button}:not(.disabled)`);
  }

  /** Brings Memory Lab's views into the side bar. */
  async showViews() {
    const icon = this.page.locator('.activitybar .action-item:has([aria-label^="Memory Lab"])');
    if ((await icon.getAttribute('aria-selected')) !== 'true') await icon.click();
  }

  /** Opens a file and debugs it up to a line. */
  async runTo(name, line) {
    await this.openFile(name);
    await this.breakAt(line);
    await this.press('F5', line);
  }

  /** Drags the side bar's edge. */
  async setSideBarWidth(width) {
    const { x, y, width: old, height } = await this.page.locator('.part.sidebar').boundingBox();
    await drag(this.page, { x: x + old, y: y + height / 2 }, { x: x + width, y: y + height / 2 });
  }

  /** The side bar's view with this title. */
  view(title) {
    return new View(this.page, title);
  }

  /** The titles of the side bar's views. */
  async viewTitles() {
    return this.page.locator('.sidebar .pane-header h3.title').allTextContents();
  }

  /** The inside of the visible webview, as a frame locator. */
  webview() {
    return this.page.frameLocator('iframe.webview.ready:visible').frameLocator('#active-frame');
  }

  /** The picture in the webview whose title begins so. */
  figure(title) {
    const view = this.webview();
    return view.locator('section', { has: view.locator(`.stage[aria-label^="${title}"]`) });
  }

  /** Whether a part of a picture can be seen without scrolling. */
  isInSight(part) {
    return part.evaluate((element) => {
      const [box, pane] = [element, element.closest('main')].map((each) => each.getBoundingClientRect());
      return box.top >= pane.top && box.bottom <= pane.bottom;
    });
  }

  /** `dark`, `light` or `contrast`. */
  async setTheme(theme) {
    await this.command('Preferences: Color Theme');
    // The list of later versions leaves out this word.
    await this.pick(THEMES[theme].replace('Default ', ''));
    const kind = { dark: 'vs-dark', light: 'vs', contrast: 'hc-black' }[theme];
    await this.page.locator(`.monaco-workbench.${kind}`).waitFor();
  }

  async resize(width, height) {
    await this.page.setViewportSize({ width, height });
  }

  /** Waits until the side bar and the editors have stopped changing, as they would have for a reader. */
  settles() {
    return standsStill(this.page.locator('.monaco-workbench'), '.sidebar .pane-body, .editor-instance .view-lines');
  }

  /** Saves the page, or one element of it, in .cache/screenshots, and gives the path. */
  async screenshot(name, element = this.page) {
    const path = join(ROOT, '.cache', 'screenshots', `${name.replace(/[^\p{L}\d]+/gu, '-')}.png`);
    await element.screenshot({ path });
    return path;
  }
}

/** A tree view. Only the rows that fit on screen exist in the page. */
class View {
  constructor(
    readonly page,
    title,
  ) {
    this.pane = page.locator('.pane', { has: page.locator(`.pane-header[aria-label^="${title}"]`) });
    this.header = this.pane.locator('.pane-header');
  }

  /** Each row as a screen reader says it: its label, its description, then its mark in brackets. */
  async rows() {
    const labels = await this.pane
      .locator('.monaco-list-row')
      .evaluateAll((rows) => rows.sort((a, b) => a.dataset.index - b.dataset.index).map((row) => row.ariaLabel ?? ''));
    return labels.map(tidy);
  }

  /** Waits until these rows follow one another on screen. A text must be a whole row; a pattern need not. */
  async shows(...wanted) {
    const fits = (row, one) => (one instanceof RegExp ? one.test(row ?? '') : row === one);
    await eventually(async () => {
      const rows = await this.rows();
      return rows.some((_, first) => wanted.every((one, at) => fits(rows[first + at], one))) ? wanted : rows;
    }).toEqual(wanted);
  }

  /** The first row that has this text or matches this pattern. */
  row(name) {
    return this.pane.getByRole('treeitem', { name }).first();
  }

  selected() {
    return this.pane.locator('.monaco-list-row.selected').getAttribute('aria-label');
  }

  /** Whether this part of a row's description ends before the side bar cuts the row off. */
  isLegible(name, part) {
    const ellipsisWidth = 10;
    return this.row(name).evaluate(
      (row, [text, margin]) => {
        const { firstChild: node } = row.querySelector('.label-description');
        const range = new Range();
        range.setStart(node, 0);
        range.setEnd(node, node.data.indexOf(text) + text.length);
        const { right } = row.querySelector('.monaco-icon-label-container').getBoundingClientRect();
        return node.data.includes(text) && range.getBoundingClientRect().right <= right - margin;
      },
      [part, ellipsisWidth],
    );
  }

  /** Clicks a row, after scrolling up to it if need be. */
  async click(name) {
    await this.standsStill();
    await this.pane.locator('.monaco-list').hover();
    await eventually(async () => {
      if (await this.row(name).isVisible()) return true;
      await this.page.mouse.wheel(0, -40);
      return false;
    }).toBe(true);
    await this.row(name).click();
  }

  /** The text above the rows. */
  async message() {
    return tidy((await this.pane.locator('.message:visible').allTextContents()).join(' '));
  }

  async setOpen(open) {
    if ((await this.header.getAttribute('aria-expanded')) !== String(open))
      await this.header.locator('.twisty-container').click();
    await eventually(() => this.header.getAttribute('aria-expanded')).toBe(String(open));
  }

  /** Drags its lower edge. */
  async setHeight(height) {
    const { x, y, height: old } = await this.pane.boundingBox();
    await drag(this.page, { x: x + 100, y: y + old }, { x: x + 100, y: y + height });
  }

  async expand(name, open = true) {
    const row = this.row(name);
    if ((await row.getAttribute('aria-expanded')) !== String(open)) await row.locator('.monaco-tl-twistie').click();
    await eventually(() => row.getAttribute('aria-expanded')).toBe(String(open));
  }

  /** Opens a row's context menu, and gives its items. */
  async menu(name) {
    await this.row(name).click({ button: 'right' });
    const items = this.page.locator('.monaco-menu .action-label:not(.separator)');
    await items.first().waitFor();
    return items.allTextContents();
  }

  /** Waits until no row has been drawn for a while. During a drawing, VS Code drops what is done to a row. */
  standsStill() {
    return standsStill(this.pane, '.pane-body');
  }

  async choose(name, item) {
    await this.row(name).waitFor();
    await this.standsStill();
    await this.menu(name);
    // A menu ignores clicks for a moment after it opens, but not keys.
    await this.page.getByRole('menuitem', { name: item }).hover();
    await this.page.keyboard.press('Enter');
  }
}
