import { t } from '../../base/messages';
import type { Comparison } from '../../model/comparison';
import type { FromWebview } from '../../picture/webview/protocol';
import { registerCommands, showingErrors } from '../commands';
import type { Followed, Host } from '../host';
import { exportReport, savePicture } from './export';
import { Follower } from './follower';
import { Panel } from './panel';
import { chooseInput, fileName, launchOptions, runOn } from './run-input';

export function registerPictures(host: Host): void {
  const pictures = new Pictures(host);
  const { panel } = pictures;
  let lastProgram: string | undefined;
  const greeted = new WeakSet<Followed>();
  host.context.subscriptions.push(
    host.onDidChange(() => {
      const { followed } = host;
      if (!followed?.hasState || !followed.isWatched || greeted.has(followed)) return;
      greeted.add(followed);
      const program = followed.program?.toString();
      panel.offer(lastProgram !== undefined && program !== lastProgram);
      lastProgram = program;
    }),
  );
  registerCommands(host.context, {
    showMemoryMap: () => panel.show('map'),
    showTimeline: () => panel.show('timeline'),
    showPageWalk: (address?: unknown) => pictures.showWalk(typeof address === 'number' ? address >>> 0 : undefined),
    compare: (given?: unknown) => pictures.compare(given),
    exportReport: (given?: unknown) => exportReport(host, given),
    savePicture: () => {
      if (!panel.listening) throw new Error(t('No picture is open. Run "Memory Lab: Show Memory Map" first.'));
      panel.post({ type: 'save' });
    },
  });
}

/** Answers the page, and remembers what it must be told again after it was hidden. */
class Pictures {
  readonly panel: Panel;
  private readonly follower: Follower;
  private address: number | undefined;
  private compared: { file: string; comparison: Comparison } | undefined;

  constructor(private readonly host: Host) {
    this.panel = new Panel(host.context, (message) => void showingErrors(() => this.answer(message)));
    this.follower = new Follower(host, this.panel);
  }

  /** Without an address, the walk follows the debugger. */
  showWalk(address: number | undefined): void {
    this.address = address;
    this.panel.post({ type: 'address', address });
    this.panel.show('walk');
  }

  async compare(given: unknown): Promise<void> {
    const input = await chooseInput(this.host, given);
    if (!input) return;
    const file = fileName(input);
    const args = ['compare', ...launchOptions(input)];
    const comparison = await runOn<Comparison>(this.host, input, t('Comparing {0}', file), args);
    if (!comparison) return;
    this.compared = { file, comparison };
    this.panel.post({ type: 'comparison', ...this.compared });
    this.panel.show('compare');
  }

  private async answer(message: FromWebview): Promise<void> {
    const { host, panel, follower } = this;
    switch (message.type) {
      case 'ready':
        panel.post({ type: 'address', address: this.address });
        if (this.compared) panel.post({ type: 'comparison', ...this.compared });
        return follower.startOver();
      case 'reveal':
        if (message.site) await host.revealSite(message.site);
        return message.node && host.revealNode(message.node);
      case 'travel':
        return follower.travel(message.call);
      case 'timeline':
        return follower.sendTimeline();
      case 'bytes': {
        const { id, start, length } = message;
        // While the lab runs, or once it has ended, the cells just stay empty.
        const bytes = await host.readBytes({ address: start, length, space: 'virtual' }).catch(() => []);
        return panel.post({ type: 'bytes', id, start, values: [...bytes] });
      }
      case 'address':
        return this.showWalk(message.ask ? ((await host.askAddress(t('Page Walk'))) ?? this.address) : undefined);
      case 'compare':
        return this.compare(null);
      case 'save':
        return savePicture(host, message.name, message.svg);
    }
  }
}
