/**
 * Our views and the debug toolbar may show a stop before VS Code has opened its line. That opening takes the focus, so it
 * closes the palette or a menu, and gets the keys that were meant for them.
 * VS Code announces the stop to screen readers just after it, so the tests wait for that announcement.
 */

export function listenForStops(page) {
  return page.locator('.monaco-aria-container').evaluate((container) => {
    if (globalThis.shownStops) return;
    const lines = (globalThis.shownStops = []);
    new MutationObserver((records) => {
      for (const { textContent } of records.flatMap(({ addedNodes }) => [...addedNodes])) {
        // VS Code does not translate the word "reason".
        const [, line] = /, reason .*: ?(\d+)$/.exec(textContent) ?? [];
        if (line) lines.push(Number(line));
      }
    }).observe(container, { childList: true, subtree: true });
  });
}

/** The line of each stop that has been shown so far. */
export const shownStops = (page) => page.evaluate(() => globalThis.shownStops);
