import type { Advice, Finding, KernelReport } from '../../model/kernel-report';
import type { SourceProblem } from '../../model/source-problem';

/** Keeps a finding's lab, and gives its path. */
export type LabSaver = (finding: Finding, text: string) => string;

/** A report, while the labs' checks add to it. */
export class ReportDraft {
  /** The parts whose check was finished. */
  readonly checked: string[] = [];
  readonly findings: Finding[] = [];
  readonly advice: Advice[] = [];
  readonly notes: string[] = [];
  /** Why some of it could not be checked. */
  readonly errors: string[] = [];
  problems: readonly SourceProblem[] | undefined;
  callCount = 0;

  constructor(private readonly saveLab?: LabSaver) {}

  /** `lab` is the text of a lab that reproduces it. */
  addFinding(finding: Finding, lab?: string): void {
    this.findings.push({ ...finding, lab: lab === undefined ? undefined : this.saveLab?.(finding, lab) });
  }

  finish(kernel: string, image?: string): KernelReport {
    const { checked, findings, advice, notes, errors, problems, callCount } = this;
    const error = errors.length > 0 ? errors.join('\n') : undefined;
    const ok = error === undefined && findings.every(({ fromCourse }) => fromCourse);
    return { kernel, image, ok, error, problems, checked, findings, advice, notes, callCount };
  }
}
