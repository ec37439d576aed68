import * as vscode from 'vscode';
import { hex } from '../../base/format';
import { t } from '../../base/messages';
import type { LabSession } from './lab-session';

/** A textbook's scheme may have 48 bits. */
function highestAddress(session: LabSession | undefined): number {
  const snapshot = session?.state.snapshot;
  return (snapshot?.mmu ?? snapshot?.segments) ? 2 ** 48 - 1 : 0xffffffff;
}

export async function askAddress(session: LabSession | undefined, title: string): Promise<number | undefined> {
  const answer = await vscode.window.showInputBox({
    title,
    prompt: t('An address such as 0xc0100000, or an expression of the stopped lab such as p + 4'),
    validateInput: async (text) => {
      const address = await addressFrom(session, text);
      if (address === undefined) return t('This is not an address from 0 to {0}.', hex(highestAddress(session)));
      return { message: `= ${hex(address)}`, severity: vscode.InputBoxValidationSeverity.Info };
    },
  });
  return answer === undefined ? undefined : addressFrom(session, answer);
}

async function addressFrom(session: LabSession | undefined, typed: string): Promise<number | undefined> {
  const text = typed.normalize('NFKC').trim();
  const value = /^(0x[\da-f]+|\d+)$/i.test(text) ? text : await session?.evaluate(text).catch(() => undefined);
  // QEMU and gdb print addresses without `0x`.
  const number =
    value === undefined ? /^[\da-f]{8}$/i.test(text) && `0x${text}` : /^(0x[\da-f]+|\d+)/i.exec(value)?.[0];
  return number && Number(number) <= highestAddress(session) ? Number(number) : undefined;
}
