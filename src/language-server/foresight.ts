/** Mistakes that a run would report when it reached them. The editor shows them before the run. */
import { t } from '../base/messages';
import { BUILTINS } from '../language/catalogue';
import type { BuiltinCall } from '../language/check/definitions';
import { changeTo, Diagnostics, insert, type Diagnostic, type Fix } from '../language/diagnostic';
import { nearest } from '../language/suggest';
import type { Call, Expression } from '../language/syntax';
import { bootLine, wrongKernel } from '../language/wrong-kernel';
import { recordBefore } from './cursor';
import type { LabDocument } from './lab-document';

export function foresee(document: LabDocument): Diagnostic[] {
  const report = new Diagnostics();
  checkKernels(document, report);
  checkFields(document, report);
  return [...report.errors, ...report.warnings];
}

function kernelArgument({ args }: Call): Expression | undefined {
  return args.find(({ name }, index) => (name ? name.text === 'kernel' : index === 0))?.value;
}

/** Undefined when only a run can tell. */
function bootedKernel(boot: Call): unknown {
  const argument = kernelArgument(boot);
  if (!argument) return BUILTINS.get('boot')?.parameters[0]?.default;
  return argument.kind === 'literal' ? argument.value : undefined;
}

function checkKernels(document: LabDocument, report: Diagnostics): void {
  const { builtinCalls, syntaxErrors } = document.analysis;
  const boots = builtinCalls.filter(({ builtin }) => builtin.name === 'boot');
  const hiddenBoot = syntaxErrors.length > 0 && boots.length === 0 && document.text.includes('boot');
  if (hiddenBoot || boots.some(({ call, within }) => within === 'function' || bootedKernel(call) === undefined)) return;
  const firstBoot = new Map<BuiltinCall['within'], Call>();
  const kernels = new Map<BuiltinCall['within'], Set<unknown>>();
  for (const { call, within } of boots) {
    if (!firstBoot.has(within)) firstBoot.set(within, call);
    kernels.set(within, (kernels.get(within) ?? new Set()).add(bootedKernel(call)));
  }

  for (const { call, builtin, within } of builtinCalls) {
    const { name, kernel } = builtin;
    // A function may be called from any test, with that test's kernel.
    if (!kernel || (within === 'function' && boots.length > 0 && !kernels.has(undefined))) continue;
    if ((kernels.get(within) ?? kernels.get(undefined) ?? new Set(['flat'])).has(kernel) || report.full) continue;
    const boot = firstBoot.get(within) ?? firstBoot.get(undefined);
    const fixes = boot ? changeKernel(boot, kernel) : [addBoot(document, within, bootLine(kernel))];
    report.error(call.callee.span, wrongKernel(name, kernel), ...fixes);
  }
}

function changeKernel(boot: Call, kernel: string): Fix[] {
  const argument = kernelArgument(boot);
  return argument ? [{ ...changeTo(argument.span, `"${kernel}"`), title: t('Boot the {0} kernel', kernel) }] : [];
}

/** As the first statement of the test, or of the lab. */
function addBoot({ analysis, text }: LabDocument, within: BuiltinCall['within'], line: string): Fix {
  const [first] = typeof within === 'object' ? within.body.statements : analysis.lab.statements;
  const start = first?.span.start ?? 0;
  const lead = text.slice(start - (first?.span.column ?? 1) + 1, start);
  const lineEnd = /\r\n?|\n/.exec(text)?.[0] ?? '\n';
  return { title: t("Add '{0}'", line), edits: [insert(start, line + (lead.trim() === '' ? lineEnd + lead : '; '))] };
}

function checkFields(document: LabDocument, report: Diagnostics): void {
  const { tokens } = document.analysis;
  tokens.forEach(({ kind, image, span }, index) => {
    if (kind !== 'name' || tokens[index - 1]?.kind !== '.' || report.full) return;
    const { name, fields } = recordBefore(document, index - 1) ?? {};
    if (name === undefined || !fields || fields.includes(image)) return;
    const meant = nearest(image, fields);
    const message = t("the result of {0} has no field '{1}'; it has {2}", name, image, fields.join(', '));
    report.error(span, message, ...(meant ? [changeTo(span, meant)] : []));
  });
}
