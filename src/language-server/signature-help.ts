import type { SignatureHelp } from 'vscode-languageserver';
import { parameterLabel, signature } from '../language/bind-arguments';
import { callAround } from './cursor';
import { describeParameter } from './descriptions';
import type { LabDocument } from './lab-document';
import type { Markup } from './markup';

export function signatureHelp(
  document: LabDocument,
  offset: number,
  labelOffsets: boolean,
  markup: Markup,
): SignatureHelp | null {
  const site = callAround(document, offset);
  if (!site) return null;
  const { name, parameters, help } = site.callee;
  let start = `${name}(`.length;
  const described = parameters.map((parameter) => {
    const label: [number, number] = [start, start + parameterLabel(parameter).length];
    start = label[1] + ', '.length;
    return {
      label: labelOffsets ? label : parameterLabel(parameter),
      documentation: markup(describeParameter(parameter)),
    };
  });
  return {
    signatures: [{ label: signature(name, parameters), documentation: help?.(), parameters: described }],
    activeSignature: 0,
    // After a named argument only names may follow, so the next free parameter is the best guess.
    activeParameter: site.active >= 0 ? site.active : nextFree(parameters, site.taken),
  };
}

function nextFree(parameters: readonly { name: string }[], taken: ReadonlySet<string>): number {
  const free = parameters.findIndex(({ name }) => !taken.has(name));
  return free < 0 ? parameters.length : free;
}
