/** The breakpoints that lie in a student's C, under a lab. */
import type { Address } from '../../../machine/memory';
import { CALL_GROUPS } from '../../../model/stop-filters';
import type { CodeFile } from '../../../student-code/code-file';
import type { CodeStep } from '../../../student-code/code-step';
import type { Breakpoint } from '../../breakpoints/breakpoints';
import { CodePlaces } from '../../c/code-places';
import { flawAt } from '../../c/inspection/frame-evaluator';
import { fileKey } from '../../protocol/paths';

const NONE: readonly Breakpoint[] = [];

export class CodeBreakpoints {
  readonly places: CodePlaces;
  private active = NONE;
  private readonly bound = new WeakMap<Breakpoint, readonly Address[]>();
  /** The breakpoints at each instruction that has been seen so far. */
  private readonly byAddress = new Map<Address, readonly Breakpoint[]>();

  constructor(private readonly file: CodeFile) {
    this.places = new CodePlaces(file);
  }

  owns({ subject }: Breakpoint): boolean {
    if (subject.kind === 'line') return this.places.linesOf(subject.source.path ?? '').length > 0;
    const found =
      subject.kind === 'function' && !CALL_GROUPS.includes(subject.name) && this.places.function(subject.name);
    return Array.isArray(found) && found.some((address) => this.file.siteOf(address).line !== undefined);
  }

  /** Says why one of its own breakpoints cannot be set, or returns undefined. */
  bind(breakpoint: Breakpoint): string | undefined {
    const found = this.find(breakpoint);
    if (typeof found === 'string') return found;
    this.bound.set(breakpoint, found);
    return flawAt(this.file, found, breakpoint.trigger);
  }

  use(breakpoints: readonly Breakpoint[]): void {
    this.active = breakpoints;
    this.byAddress.clear();
  }

  reachedAt(step: CodeStep): readonly Breakpoint[] {
    if (this.active.length === 0 || step.kind !== 'line') return NONE;
    const { address } = step;
    let here = this.byAddress.get(address);
    if (!here) this.byAddress.set(address, (here = this.active.filter((each) => this.covers(each, address))));
    return here.length === 0 || step.lines === 1 ? here : here.filter(({ subject }) => subject.kind === 'line');
  }

  private find(breakpoint: Breakpoint): readonly Address[] | string {
    const { subject } = breakpoint;
    if (subject.kind !== 'line') return subject.kind === 'function' ? this.places.function(subject.name) : [];
    const found = this.places.line(subject.source.path ?? '', subject.asked.line);
    if (typeof found === 'string') return found;
    breakpoint.place = { line: found.line, column: 1 };
    return found.addresses;
  }

  private covers(breakpoint: Breakpoint, address: Address): boolean {
    const { file } = this;
    const { subject, place } = breakpoint;
    if (subject.kind !== 'line')
      return this.bound.get(breakpoint)?.some((each) => file.functionAt(each) === file.functionAt(address)) ?? false;
    const site = file.siteOf(address);
    return site.line === place?.line && fileKey(site.file ?? '') === fileKey(subject.source.path ?? '');
  }
}
