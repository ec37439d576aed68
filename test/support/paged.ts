import { expect } from 'vitest';
import { CallContext, Refusal } from '../../src/kernel/core/context';
import { bootPaged } from '../../src/kernel/paging/boot';
import { runLab } from './lab';

export const PAGE = 4096;

/** RAM that leaves `frames` to each of the two pools. */
export const ramFor = (frames) => 0x200000 + 2 * frames * PAGE;

/** A paged kernel, and `call`, which makes one kernel call as the interpreter would. */
export function pagedMachine(options = {}) {
  const context = new CallContext();
  const kernel = bootPaged(context, options);
  const call = (action) => {
    Object.assign(context, { call: context.call + 1, lastError: '', notices: [] });
    context.site = Object.freeze({ line: context.call, column: 1 });
    try {
      return action();
    } catch (error) {
      if (error instanceof Refusal) return context.fail(error.kind, error.message);
      throw error;
    }
  };
  return { kernel, context, call };
}

/** Runs `text` after a line that boots the paged kernel. */
export function pagedLab(text, boot = '', options = {}) {
  return runLab(`boot(kernel: "paged"${boot && ', '}${boot})\n${text}`, options);
}

/** The same, for a lab whose expectations must all hold. */
export async function passes(text, boot = '', options = {}) {
  const run = await pagedLab(text, boot, options);
  expect(run.errors.map(({ message }) => message)).toEqual([]);
  return run;
}

/** The problems that a lab reports, each as `kind: message`. */
export async function problemsOf(text, boot = '') {
  return (await pagedLab(text, boot)).problems.map(({ kind, message }) => `${kind}: ${message}`);
}
