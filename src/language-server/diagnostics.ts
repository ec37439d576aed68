import { DiagnosticSeverity, type Diagnostic as ProtocolDiagnostic } from 'vscode-languageserver';
import type { Diagnostic } from '../language/diagnostic';
import { foresee } from './foresight';
import type { LabDocument } from './lab-document';

export function allDiagnostics(document: LabDocument): Diagnostic[] {
  return [...document.analysis.diagnostics, ...foresee(document)];
}

export function toProtocol(document: LabDocument, { severity, message, span }: Diagnostic): ProtocolDiagnostic {
  return {
    range: document.range(span),
    severity: severity === 'error' ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning,
    source: 'Memory Lab',
    message,
  };
}
