import * as vscode from 'vscode';
import { hex } from '../../base/format';
import { t } from '../../base/messages';
import type { SessionState } from '../../model/session-state';
import { BYTES_SCHEME } from '../session/own-documents';
import type { Sessions } from '../session/sessions';
import { byteDump } from '../trees/byte-dump';
import { labeller } from '../trees/byte-labels';
import type { NamedRange } from '../trees/node';

/** A field is shown with the bytes that follow it. Of a whole heap, only the beginning is shown. */
const LEAST_BYTES = 64;
const MOST_BYTES = 64 * 1024;

interface Reading {
  readonly state: SessionState;
  /** The state of the stop before. It is the same object until the machine moves. */
  readonly previous?: SessionState;
  readonly bytes: Uint8Array;
  /** The bytes at the stop before. */
  readonly before?: Uint8Array;
}

/** The read-only documents of "Show Bytes". Each is read again at every stop. */
export class BytesDocuments implements vscode.TextDocumentContentProvider {
  private readonly changed = new vscode.EventEmitter<vscode.Uri>();
  readonly onDidChange = this.changed.event;
  private readonly readings = new Map<string, Reading>();

  constructor(
    context: vscode.ExtensionContext,
    private readonly sessions: Sessions,
  ) {
    context.subscriptions.push(
      this.changed,
      vscode.workspace.registerTextDocumentContentProvider(BYTES_SCHEME, this),
      vscode.workspace.onDidCloseTextDocument(({ uri }) => this.readings.delete(uri.toString())),
      sessions.onDidChange(() => {
        for (const { uri } of vscode.workspace.textDocuments) if (uri.scheme === BYTES_SCHEME) this.changed.fire(uri);
      }),
    );
  }

  async show(subject: NamedRange): Promise<void> {
    const path = `/${hex(subject.range.address)}.membytes`;
    const uri = vscode.Uri.from({ scheme: BYTES_SCHEME, path, query: JSON.stringify(subject) });
    const holder = vscode.window.visibleTextEditors.find(({ document }) => document.uri.scheme === BYTES_SCHEME);
    const editor = await vscode.window.showTextDocument(uri, {
      viewColumn: holder?.viewColumn ?? vscode.ViewColumn.Two,
      preserveFocus: true,
    });
    editor.options = { lineNumbers: vscode.TextEditorLineNumbersStyle.Off };
  }

  async provideTextDocumentContent(uri: vscode.Uri): Promise<string> {
    const { label, range } = JSON.parse(uri.query) as NamedRange;
    const length = Math.min(MOST_BYTES, Math.max(LEAST_BYTES, range.length));
    const fresh = await this.read(uri, { ...range, length });
    const reading = fresh ?? this.readings.get(uri.toString());
    if (!reading) return t('No session is running. Open a lab and press F5.');
    const { state, bytes, before } = reading;
    const where = range.space === 'physical' ? t('physical addresses') : t("the lab's addresses");
    const when =
      state.where?.call === undefined
        ? t('{0}, after call {1}; * marks a change', where, state.call)
        : t('{0}, inside call {1}; * marks a change', where, state.call + 1);
    return [
      `# ${label.replace(/\p{Cc}/gu, '.')}`,
      `# ${fresh ? when : t('{0}, as last read; the session has ended', where)}`,
      ...byteDump(range.address, bytes, labeller(state.snapshot, { ...range, length }), before),
      ...(bytes.length < length ? [`# ${t('Nothing can be read at {0}.', hex(range.address + bytes.length))}`] : []),
      ...(range.length > length
        ? [`# ${t('These are the first {0} of {1} {1|byte|bytes}.', length, range.length)}`]
        : []),
    ].join('\n');
  }

  /** Undefined when no session can answer. */
  private async read(uri: vscode.Uri, range: NamedRange['range']): Promise<Reading | undefined> {
    const session = this.sessions.followed;
    if (!session) return undefined;
    const { state, previous } = session;
    const bytes = await session.readBytes(range).catch(() => undefined);
    if (!bytes) return undefined;
    const last = this.readings.get(uri.toString());
    const reading = { state, previous, bytes, before: last?.previous === previous ? last?.before : last?.bytes };
    this.readings.set(uri.toString(), reading);
    return reading;
  }
}
