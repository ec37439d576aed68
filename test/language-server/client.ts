import { spawn } from 'node:child_process';
import { afterAll, beforeAll } from 'vitest';
import { createMessageConnection, StreamMessageReader, StreamMessageWriter } from 'vscode-languageserver/node';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { CLI, ENGLISH } from '../support/cli';

const CURSOR = '‸';

/** A client of the real `memory-lab lsp`. */
export class Client {
  opened = 0;
  listeners = new Map();

  async start({ args = ['lsp', '--stdio'], ...initialize } = {}) {
    this.child = spawn(process.execPath, [CLI, ...args], { env: ENGLISH });
    this.exited = new Promise((resolve) => this.child.on('exit', resolve));
    this.connection = createMessageConnection(
      new StreamMessageReader(this.child.stdout),
      new StreamMessageWriter(this.child.stdin),
    );
    this.connection.onNotification('textDocument/publishDiagnostics', (params) =>
      this.listeners.get(params.uri)?.(params),
    );
    this.connection.listen();
    const capabilities = {
      textDocument: {
        signatureHelp: { signatureInformation: { parameterInformation: { labelOffsetSupport: true } } },
        rename: { prepareSupport: true },
        documentSymbol: { hierarchicalDocumentSymbolSupport: true },
      },
    };
    await this.connection.sendRequest('initialize', { processId: null, rootUri: null, capabilities, ...initialize });
    await this.connection.sendNotification('initialized', {});
    return this;
  }

  /** Gives the exit code. */
  async stop() {
    await this.connection.sendRequest('shutdown');
    await this.connection.sendNotification('exit');
    const code = await this.exited;
    this.connection.dispose();
    return code;
  }

  nextDiagnostics(uri) {
    const gone = this.exited.then((code) => Promise.reject(new Error(`The server exited with ${code}`)));
    return Promise.race([new Promise((resolve) => this.listeners.set(uri, resolve)), gone]);
  }

  /** Opens a lab in which ‸ marks the cursor. */
  async open(marked) {
    const uri = `untitled:lab-${++this.opened}`;
    const text = marked.replace(CURSOR, '');
    const document = TextDocument.create(uri, 'memory-lab', 1, text);
    const position = document.positionAt(Math.max(0, marked.indexOf(CURSOR)));
    const published = this.nextDiagnostics(uri);
    await this.connection.sendNotification('textDocument/didOpen', {
      textDocument: { uri, languageId: 'memory-lab', version: 1, text },
    });
    return {
      uri,
      position,
      diagnostics: (await published).diagnostics,
      ask: (method, params = {}) =>
        this.connection.sendRequest(`textDocument/${method}`, { textDocument: { uri }, position, ...params }),
      textOf: (range) => document.getText(range),
      edited: (edits) => TextDocument.applyEdits(document, edits.changes?.[uri] ?? edits),
    };
  }
}

/** One server for all the tests of a file. */
export function sharedClient(options) {
  const client = new Client();
  beforeAll(() => client.start(options));
  afterAll(() => client.stop());
  return client;
}
