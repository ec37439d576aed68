/** `memoryLab/tests`, our one request beyond the protocol: the Testing view finds its tests with it. */
import { InputError } from '../base/input-error';
import { analyse } from '../language/analyse';
import { decodeText } from '../language/decode';

export const TESTS_REQUEST = 'memoryLab/tests';

/** An editor's text, or a file's bytes, whose encoding only the server can detect. */
type TestsParams = { readonly text: string } | { readonly base64: string };

/** Lines count from 1. */
export function findTests(params: TestsParams): { name: string; line: number; endLine: number }[] {
  try {
    const text = 'text' in params ? params.text : decodeText(Buffer.from(params.base64, 'base64'));
    return analyse(text).lab.statements.flatMap((node) =>
      node.kind === 'test' ? [{ name: node.name, line: node.span.line, endLine: node.span.endLine }] : [],
    );
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}
