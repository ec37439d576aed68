import * as vscode from 'vscode';
import { LanguageClient } from 'vscode-languageclient/node';
import { commandLine } from '../command-line';
import { LAB_LANGUAGE } from '../session/program';

/** Lines count from 1. */
export interface FoundTest {
  readonly name: string;
  readonly line: number;
  readonly endLine: number;
}

/** Other schemes, such as `git`, hold old versions of a lab. Their problems and tests should not be listed. */
const SCHEMES = ['file', 'untitled'];

export function isLab({ languageId, uri }: vscode.TextDocument): boolean {
  return languageId === LAB_LANGUAGE && SCHEMES.includes(uri.scheme);
}

/** `memory-lab lsp`, started when the first lab is opened or searched for tests. */
export class LanguageServer implements vscode.Disposable {
  private readonly client: LanguageClient;
  private readonly opening: vscode.Disposable;
  private started: Promise<void> | undefined;

  constructor(context: vscode.ExtensionContext) {
    const { command, args, env } = commandLine(context, ['lsp']);
    this.client = new LanguageClient(
      'memoryLab',
      'Memory Lab',
      { command, args, options: { env: { ...process.env, ...env } } },
      {
        documentSelector: SCHEMES.map((scheme) => ({ scheme, language: LAB_LANGUAGE })),
        initializationOptions: { suggestCommand: 'editor.action.triggerSuggest' },
      },
    );
    const startFor = (document: vscode.TextDocument) => {
      // If the server fails to start, the client reports that itself.
      if (isLab(document)) this.start().catch(() => undefined);
    };
    this.opening = vscode.workspace.onDidOpenTextDocument(startFor);
    vscode.workspace.textDocuments.forEach(startFor);
  }

  private start(): Promise<void> {
    return (this.started ??= this.client.start());
  }

  /** The tests in an editor's text or a file's bytes. */
  async findTests(lab: string | Uint8Array): Promise<FoundTest[]> {
    await this.start();
    const params = typeof lab === 'string' ? { text: lab } : { base64: Buffer.from(lab).toString('base64') };
    return this.client.sendRequest<FoundTest[]>('memoryLab/tests', params);
  }

  dispose(): void {
    this.opening.dispose();
    if (this.client.isRunning()) void this.client.dispose();
  }
}
