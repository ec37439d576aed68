import { CallContext, Refusal } from '../../src/kernel/core/context';
import { FlatKernel } from '../../src/kernel/flat/flat-kernel';
import { Ram } from '../../src/machine/ram';
import { runLab } from './lab';

/** A small flat kernel with an empty heap, for calling the allocators directly. */
export function smallKernel() {
  return new FlatKernel(new CallContext(), new Ram(0x10000), { start: 0x1000, end: 0x10000, fit: 'first' });
}

/** Makes one kernel call as the interpreter would, and gives its result and the kind of its failure. */
export function call({ context }, action) {
  Object.assign(context, { call: context.call + 1, site: { line: context.call + 1, column: 1 }, lastError: '' });
  try {
    return { result: action(), error: context.lastError };
  } catch (error) {
    if (error instanceof Refusal) return { result: 0, error: error.kind };
    throw error;
  }
}

/** The errors of a lab, each as `line kind: message`. */
export async function errorsOf(text) {
  const { errors } = await runLab(text);
  return errors.map(({ site, kind, message }) => `${site.line} ${kind}: ${message}`);
}

/** What a lab prints after the two lines of boot. */
export async function linesOf(text) {
  return (await runLab(text)).output.split('\n').slice(2, -1);
}
