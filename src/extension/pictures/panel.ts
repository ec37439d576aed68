import { randomBytes } from 'node:crypto';
import * as vscode from 'vscode';
import { t } from '../../base/messages';
import { webviewHtml } from '../../picture/webview/html';
import type { FromWebview, Tab, ToWebview } from '../../picture/webview/protocol';

const VIEW_TYPE = 'memory-lab.pictures';
/** In the global state: whether the user closed the panel after it was last opened. */
const CLOSED = 'picturesClosed';

/** The one webview that shows the pictures. It opens beside the editor. */
export class Panel implements vscode.WebviewPanelSerializer {
  tab: Tab = 'map';
  private panel: vscode.WebviewPanel | undefined;
  /** Whether a page is loaded and listening. */
  private ready = false;

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly hear: (message: FromWebview) => void,
  ) {
    context.subscriptions.push(vscode.window.registerWebviewPanelSerializer(VIEW_TYPE, this));
  }

  get listening(): boolean {
    return this.ready;
  }

  /** Brings a tab into sight, and leaves the focus where it is. */
  show(tab: Tab): void {
    const place = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
    if (this.panel) this.panel.reveal(undefined, true);
    else this.adopt(vscode.window.createWebviewPanel(VIEW_TYPE, '', place));
    this.choose(tab);
    this.post({ type: 'tab', tab });
    void this.context.globalState.update(CLOSED, false);
  }

  /**
   * Opens the map for a new session, unless the user has closed it. For another lab, it leaves the walk and comparison
   * tabs.
   */
  offer(isOtherLab: boolean): void {
    if (isOtherLab && (this.tab === 'walk' || this.tab === 'compare')) {
      this.choose('map');
      this.post({ type: 'tab', tab: 'map' });
    }
    const isOpen = vscode.window.tabGroups.all.some(({ tabs }) =>
      tabs.some(({ input }) => input instanceof vscode.TabInputWebview && input.viewType.endsWith(VIEW_TYPE)),
    );
    if (!this.panel && !isOpen && !this.context.globalState.get(CLOSED)) this.show('map');
  }

  /** Does nothing while the page is hidden; a new page is told everything when it says `ready`. */
  post(message: ToWebview): void {
    if (this.ready) void this.panel?.webview.postMessage(message);
  }

  /** Gives the keyboard to the element of the page that had it last. */
  takeFocus(): void {
    if (!this.ready) return;
    this.panel?.reveal();
    // VS Code may not have noticed that the page lost the focus, and then does not pass the focus on to it.
    this.post({ type: 'refocus' });
  }

  deserializeWebviewPanel(panel: vscode.WebviewPanel): Promise<void> {
    if (this.panel) panel.dispose();
    else this.adopt(panel);
    this.choose(this.tab);
    return Promise.resolve();
  }

  private choose(tab: Tab): void {
    const titles = { map: t('Memory Map'), walk: t('Page Walk'), timeline: t('Timeline'), compare: t('Compare') };
    this.tab = tab;
    if (this.panel) this.panel.title = titles[tab];
  }

  private adopt(panel: vscode.WebviewPanel): void {
    const { webview } = panel;
    const file = (...path: string[]) => vscode.Uri.joinPath(this.context.extensionUri, ...path);
    this.panel = panel;
    panel.onDidDispose(() => {
      this.panel = undefined;
      this.ready = false;
      void this.context.globalState.update(CLOSED, true);
    });
    panel.onDidChangeViewState(() => (this.ready &&= panel.visible));
    webview.onDidReceiveMessage((message: FromWebview) => {
      if (message.type === 'tab') this.choose(message.tab);
      if (message.type === 'ready') {
        this.ready = true;
        this.post({ type: 'language', bundle: vscode.l10n.bundle });
        this.post({ type: 'tab', tab: this.tab });
      }
      this.hear(message);
    });
    webview.options = { enableScripts: true, localResourceRoots: [file('dist'), file('media')] };
    webview.html = webviewHtml({
      script: webview.asWebviewUri(file('dist', 'webview.js')).toString(),
      styles: webview.asWebviewUri(file('media', 'pictures.css')).toString(),
      origin: webview.cspSource,
      nonce: randomBytes(16).toString('hex'),
      language: vscode.env.language,
    });
  }
}
