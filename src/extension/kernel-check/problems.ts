import { existsSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import * as vscode from 'vscode';
import { t } from '../../base/messages';
import type { Advice, Finding, KernelReport, SourcePlace } from '../../model/kernel-report';
import { isSourceFile } from '../../model/source-files';
import type { CompileProblems } from '../own-code/compile-problems';

interface Problem {
  readonly uri: vscode.Uri;
  readonly diagnostic: vscode.Diagnostic;
  /** Debugs the lab that reproduces it. */
  readonly command?: vscode.Command;
}

const SOURCE = 'Memory Lab';
/** The editor cuts a range at the end of its line. */
const LINE_END = 1000;

/** Findings and advice as Problems on their C lines, each finding with a CodeLens and a quick fix that debug it. */
export class KernelProblems implements vscode.Disposable {
  private readonly byKernel = new Map<string, Problem[]>();
  private readonly collection = vscode.languages.createDiagnosticCollection('memory-lab.kernel');
  private readonly changed = new vscode.EventEmitter<void>();
  private providers: vscode.Disposable | undefined;

  constructor(private readonly compiler: CompileProblems) {}

  /** Replaces what the last check of this kernel showed. */
  show(report: KernelReport): void {
    const { kernel, findings, advice, problems = [] } = report;
    this.compiler.show(kernel, problems);
    this.byKernel.set(kernel, [
      ...findings.flatMap((finding) => findingProblems(finding, report)),
      ...advice.map((tip) => problem(tip, kernel, vscode.DiagnosticSeverity.Information)),
    ]);
    this.publish();
  }

  forget(kernel: string): void {
    if (this.byKernel.delete(kernel)) this.publish();
  }

  private publish(): void {
    this.collection.clear();
    this.collection.set(this.all().map(({ uri, diagnostic }) => [uri, [diagnostic]]));
    this.providers ??= this.registerProviders();
    this.changed.fire();
  }

  dispose(): void {
    for (const owned of [this.collection, this.changed, this.providers]) owned?.dispose();
  }

  private all(): Problem[] {
    return [...this.byKernel.values()].flat();
  }

  private registerProviders(): vscode.Disposable {
    const debuggable = (document: vscode.TextDocument) =>
      this.all().filter(({ uri, command }) => command && uri.toString() === document.uri.toString());
    const files = { scheme: 'file' };
    return vscode.Disposable.from(
      vscode.languages.registerCodeLensProvider(files, {
        onDidChangeCodeLenses: this.changed.event,
        provideCodeLenses: (document) =>
          debuggable(document).map(({ diagnostic, command }) => new vscode.CodeLens(diagnostic.range, command)),
      }),
      vscode.languages.registerCodeActionsProvider(files, {
        provideCodeActions: (document, _range, { diagnostics }) =>
          debuggable(document)
            .filter(({ diagnostic }) => diagnostics.some(({ message }) => message === diagnostic.message))
            .map(quickFix),
      }),
    );
  }
}

function quickFix({ diagnostic, command }: Problem): vscode.CodeAction {
  const action = new vscode.CodeAction(command?.title ?? '', vscode.CodeActionKind.QuickFix);
  action.diagnostics = [diagnostic];
  action.command = command;
  return action;
}

/** The finding, and a hint on each further suspect line, which the editor marks but does not list. */
function findingProblems(finding: Finding, { kernel, image }: KernelReport): Problem[] {
  const { lab = kernel, calls, alsoSeenAs, kind, suspects = [], stopAt, fromCourse } = finding;
  const { uri, diagnostic } = problem(
    finding,
    lab,
    fromCourse ? vscode.DiagnosticSeverity.Warning : vscode.DiagnosticSeverity.Error,
  );
  const related = (place: SourcePlace, message: string) =>
    new vscode.DiagnosticRelatedInformation(locate(place, lab), message);
  diagnostic.relatedInformation = [
    ...suspects.map((suspect, rank) => related(suspect, t('Suspect {0}: {1}', rank + 1, suspect.why))),
    ...(calls.length > 0 ? [related({}, t('The calls that show it: {0}', calls.join('; ')))] : []),
    ...alsoSeenAs.map((other) =>
      related(other, t('Other calls that fail, perhaps for the same reason: {0}', other.message)),
    ),
  ];
  const title = isSourceFile(kernel) ? t('Debug this bug ({0})', kind) : t('Debug this bug ({0}) on your kernel', kind);
  const command = { title, command: 'memory-lab.debugFinding', arguments: [lab, kernel, { image, stopAt }] };
  const hints = suspects
    .slice(1)
    .map((suspect, rank) =>
      problem(
        { ...suspect, kind, message: t('Suspect {0}: {1}', rank + 2, suspect.why) },
        lab,
        vscode.DiagnosticSeverity.Hint,
      ),
    );
  return [
    { uri, diagnostic, command: finding.lab === undefined || kind === 'not-written' ? undefined : command },
    ...hints,
  ];
}

function problem(item: Omit<Advice, 'allocator'>, otherwise: string, severity: vscode.DiagnosticSeverity): Problem {
  const { uri, range } = locate(item, otherwise);
  const diagnostic = new vscode.Diagnostic(range, item.message, severity);
  diagnostic.source = SOURCE;
  diagnostic.code = item.kind;
  return { uri, diagnostic };
}

/** Its line, or the top of the file `otherwise` when the source is not on this machine. */
function locate({ file, line = 1 }: SourcePlace, otherwise: string): vscode.Location {
  const isHere = file !== undefined && isAbsolute(file) && existsSync(file);
  const row = isHere ? line - 1 : 0;
  return new vscode.Location(vscode.Uri.file(isHere ? file : otherwise), new vscode.Range(row, 0, row, LINE_END));
}
