/** Connects the protocol's requests to the features. */
import { TextDocument } from 'vscode-languageserver-textdocument';
import {
  CodeActionKind,
  CompletionTriggerKind,
  createConnection,
  ErrorCodes,
  ResponseError,
  TextDocuments,
  TextDocumentSyncKind,
  type Connection,
  type InitializeParams,
  type ServerCapabilities,
  type TextDocumentIdentifier,
  type TextDocumentPositionParams,
} from 'vscode-languageserver/node';
import { completions } from './completion';
import { allDiagnostics, toProtocol } from './diagnostics';
import { formatting } from './formatting';
import { hover } from './hover';
import { LabDocument } from './lab-document';
import { markupFor } from './markup';
import { flatten, outline } from './outline';
import { quickFixes } from './quick-fixes';
import { definition, highlights, references } from './references';
import { prepareRename, rename } from './rename';
import { signatureHelp } from './signature-help';
import { findTests, TESTS_REQUEST } from './tests';

const CAPABILITIES: ServerCapabilities = {
  textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental },
  completionProvider: { triggerCharacters: ['.', '"', '“'] },
  signatureHelpProvider: { triggerCharacters: ['(', ',', '（', '，'], retriggerCharacters: [':', '：'] },
  codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix] },
  hoverProvider: true,
  definitionProvider: true,
  referencesProvider: true,
  documentHighlightProvider: true,
  documentSymbolProvider: true,
  documentFormattingProvider: true,
  documentRangeFormattingProvider: true,
};

const TYPING_PAUSE_MS = 150;

/** Serves on standard input and output until the client leaves. `useLocale` is told the client's language. */
export function serve(useLocale: (locale: string) => void): void {
  const connection = createConnection(process.stdin, process.stdout);
  const documents = new TextDocuments(TextDocument);
  let client: InitializeParams | undefined;
  let shutDown = false;

  const inLab =
    <Params extends { textDocument: TextDocumentIdentifier }, Result>(
      feature: (lab: LabDocument, params: Params) => Result,
    ) =>
    (params: Params): Result | null => {
      if (!client) throw new ResponseError(ErrorCodes.ServerNotInitialized, 'initialize comes first');
      if (shutDown) throw new ResponseError(ErrorCodes.InvalidRequest, 'the server has been shut down');
      const source = documents.get(params.textDocument.uri);
      return source ? feature(LabDocument.of(source), params) : null;
    };
  const atCursor = <Params extends TextDocumentPositionParams, Result>(
    feature: (lab: LabDocument, offset: number, params: Params) => Result,
  ) =>
    inLab((lab, params: Params) =>
      feature(lab, lab.offsets({ start: params.position, end: params.position }).start, params),
    );

  connection.onInitialize((params) => {
    client = params;
    if (params.locale) useLocale(params.locale);
    const renameProvider = params.capabilities.textDocument?.rename?.prepareSupport ? { prepareProvider: true } : true;
    return { capabilities: { ...CAPABILITIES, renameProvider }, serverInfo: { name: 'memory-lab' } };
  });
  connection.onShutdown(() => void (shutDown = true));
  connection.onCompletion(
    atCursor((lab, offset, { context }) => {
      const { suggestCommand } = (client?.initializationOptions ?? {}) as { suggestCommand?: string };
      return completions(lab, offset, {
        triggered: context?.triggerKind === CompletionTriggerKind.TriggerCharacter,
        reopen: suggestCommand ? { title: '', command: suggestCommand } : undefined,
        markup: markupFor(client?.capabilities.textDocument?.completion?.completionItem?.documentationFormat),
      });
    }),
  );
  connection.onSignatureHelp(
    atCursor((lab, offset) => {
      const takes = client?.capabilities.textDocument?.signatureHelp?.signatureInformation;
      return signatureHelp(
        lab,
        offset,
        takes?.parameterInformation?.labelOffsetSupport === true,
        markupFor(takes?.documentationFormat),
      );
    }),
  );
  connection.onHover(
    atCursor((lab, offset) => hover(lab, offset, markupFor(client?.capabilities.textDocument?.hover?.contentFormat))),
  );
  connection.onDefinition(atCursor(definition));
  connection.onReferences(atCursor((lab, offset, { context }) => references(lab, offset, context.includeDeclaration)));
  connection.onDocumentHighlight(atCursor(highlights));
  connection.onPrepareRename(atCursor(prepareRename));
  connection.onRenameRequest(atCursor((lab, offset, { newName }) => rename(lab, offset, newName)));
  connection.onCodeAction(inLab((lab, { range }) => quickFixes(lab, range)));
  connection.onDocumentFormatting(inLab((lab, { options }) => formatting(lab, options)));
  connection.onDocumentRangeFormatting(inLab((lab, { options, range }) => formatting(lab, options, range)));
  connection.onDocumentSymbol(
    inLab((lab) =>
      client?.capabilities.textDocument?.documentSymbol?.hierarchicalDocumentSymbolSupport
        ? outline(lab)
        : flatten(lab.uri, outline(lab)),
    ),
  );
  connection.onRequest(TESTS_REQUEST, findTests);

  publishDiagnostics(connection, documents);
  documents.listen(connection);
  connection.listen();
}

function publishDiagnostics(connection: Connection, documents: TextDocuments<TextDocument>): void {
  const waiting = new Map<string, NodeJS.Timeout>();
  const publish = (source: TextDocument) => {
    const lab = LabDocument.of(source);
    const diagnostics = allDiagnostics(lab).map((diagnostic) => toProtocol(lab, diagnostic));
    void connection.sendDiagnostics({ uri: lab.uri, version: lab.version, diagnostics });
  };
  documents.onDidChangeContent(({ document }) => {
    const justOpened = !waiting.has(document.uri);
    clearTimeout(waiting.get(document.uri));
    waiting.set(document.uri, setTimeout(publish, justOpened ? 0 : TYPING_PAUSE_MS, document));
  });
  documents.onDidClose(({ document: { uri } }) => {
    clearTimeout(waiting.get(uri));
    waiting.delete(uri);
    void connection.sendDiagnostics({ uri, diagnostics: [] });
  });
}
