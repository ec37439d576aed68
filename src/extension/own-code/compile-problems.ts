import * as vscode from 'vscode';
import type { SourceProblem } from '../../model/source-problem';

/** The C compiler's errors and warnings as Problems. F5 and the check on save share them, so none is listed twice. */
export class CompileProblems {
  private static only: CompileProblems | undefined;
  private readonly bySource = new Map<string, readonly SourceProblem[]>();
  private readonly collection = vscode.languages.createDiagnosticCollection('memory-lab.compiler');

  private constructor({ subscriptions }: vscode.ExtensionContext) {
    subscriptions.push(
      this.collection,
      // Problems of the old text must not stay on the new text.
      vscode.workspace.onDidSaveTextDocument(({ uri }) => this.forget(uri)),
      vscode.workspace.onDidDeleteFiles(({ files }) => files.forEach((uri) => this.forget(uri))),
    );
  }

  static of(context: vscode.ExtensionContext): CompileProblems {
    return (CompileProblems.only ??= new CompileProblems(context));
  }

  /** Replaces what the last compile of `source` showed. */
  show(source: string, problems: readonly SourceProblem[]): void {
    this.bySource.set(vscode.Uri.file(source).toString(), problems);
    this.publish();
  }

  private forget(uri: vscode.Uri): void {
    const isIt = (path: string) => vscode.Uri.file(path).toString() === uri.toString();
    for (const [source, problems] of this.bySource) {
      if (source === uri.toString() || problems.some(({ file }) => isIt(file))) this.bySource.delete(source);
    }
    this.publish();
  }

  private publish(): void {
    const distinct = new Map([...this.bySource.values()].flat().map((problem) => [JSON.stringify(problem), problem]));
    this.collection.clear();
    this.collection.set(
      [...distinct.values()].map((problem) => [vscode.Uri.file(problem.file), [diagnosticOf(problem)]]),
    );
  }
}

function diagnosticOf({ line, column, message, severity, code }: SourceProblem): vscode.Diagnostic {
  const place = new vscode.Position(line - 1, column - 1);
  const level = severity === 'error' ? vscode.DiagnosticSeverity.Error : vscode.DiagnosticSeverity.Warning;
  return Object.assign(new vscode.Diagnostic(new vscode.Range(place, place), message, level), {
    source: 'Memory Lab',
    code,
  });
}
