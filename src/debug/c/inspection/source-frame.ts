import { andThen, type Awaitable } from '../../../base/awaitable';
import { InputError } from '../../../base/input-error';
import type { CVariable } from '../../../debug-info/debug-info';
import { hasSteadyBase, isTracked, locate } from '../../../debug-info/location';
import { nearest } from '../../../language/suggest';
import { UnknownName } from '../../../runtime/interpreter/lookup';
import type { Radix } from '../../../runtime/values/format-value';
import type { CodeFile, CodeSite } from '../../../student-code/code-file';
import type { CodeFrame, CodePosition } from '../../../student-code/position';
import { sizeType } from '../expression/basic-types';
import { Evaluation, type Surroundings } from '../expression/evaluate';
import { Formatter } from '../expression/format';
import type { Expression } from '../expression/parser';
import { computed, type CValue, inMemory, partOf, type Storage, ValueReader } from '../expression/value';
import { type VisibleNames, visibleAt } from './visible-names';

export interface NamedValue {
  readonly name: string;
  readonly value: CValue;
}

/** A frame as the source has it. A `CodeFrame` is several of these where functions were inlined. */
export class SourceFrame {
  private constructor(
    readonly file: CodeFile,
    readonly position: CodePosition,
    readonly frame: CodeFrame,
    readonly names: VisibleNames,
  ) {}

  /** Innermost first. There is at least one. */
  static within(file: CodeFile, position: CodePosition, frame: CodeFrame): SourceFrame[] {
    return visibleAt(file, frame.site.address).map((names) => new SourceFrame(file, position, frame, names));
  }

  static innermost(file: CodeFile, position: CodePosition): Awaitable<SourceFrame> {
    return andThen(position.frames(), ([frame]) => {
      const [innermost] = frame ? SourceFrame.within(file, position, frame) : [];
      if (innermost) return innermost;
      throw new Error('a position has no frame');
    });
  }

  get site(): CodeSite {
    const [{ site }, { scope, place }] = [this.frame, this.names];
    const name = scope?.calledAt ? scope.name : (site.function ?? scope?.name);
    return { ...site, function: name, ...(place?.file && { ...this.file.sourceOf(place.file), line: place.line }) };
  }

  /** Runs `work`, which may be run several times, once the memory that it reads has been fetched. */
  read<Result>(work: (values: FrameValues) => Result): Awaitable<Result> {
    const { position } = this;
    const isUnset = position.isUnset?.bind(position);
    const outcome = position.memory.decode((memory) => {
      // The error may not be real, because bytes that have not been fetched yet read as 0.
      try {
        return { result: work(new FrameValues(this, new ValueReader(memory, isUnset))) };
      } catch (error) {
        if (error instanceof InputError) return { error };
        throw error;
      }
    });
    return andThen(outcome, (known) => {
      if (known.error) throw known.error;
      return known.result;
    });
  }
}

/** The values that a frame can see. */
export class FrameValues implements Surroundings {
  readonly pointerSize: number;
  readonly evaluation: Evaluation = new Evaluation(this);

  constructor(
    private readonly at: SourceFrame,
    readonly reader: ValueReader,
  ) {
    this.pointerSize = at.names.pointerSize;
  }

  /** As the source names them, or without -g as a lab does. */
  get parameters(): NamedValue[] {
    const { names, frame } = this.at;
    const [{ argumentsAt }, word] = [frame, sizeType(this.pointerSize)];
    if (names.scope || argumentsAt === undefined) return this.named(names.scope?.parameters ?? []);
    return names.labNames.map((name, index) => ({ name, value: inMemory(word, argumentsAt + index * word.size) }));
  }

  get locals(): NamedValue[] {
    const { names } = this.at;
    const isShown = (local: CVariable) => names.variable(local.name) === local;
    return this.named(names.locals.filter(isShown));
  }

  get globals(): NamedValue[] {
    return this.at.names.globals.map(({ name, type, address }) => ({ name, value: inMemory(type, address) }));
  }

  /** The members of `this`, which a method may use without `this->`. */
  get members(): NamedValue[] {
    const self = this.at.names.variable('this');
    if (self?.type.kind !== 'pointer' || self.type.target.kind !== 'record') return [];
    const pointer = this.valueIn(self);
    const isKnown = pointer.storage.kind !== 'lost' && pointer.storage.kind !== 'unset';
    const owner = isKnown ? inMemory(self.type.target, Number(this.reader.scalar(pointer, () => 'this'))) : pointer;
    return self.type.target.members().map((member) => ({ name: member.name, value: partOf(owner, member) }));
  }

  expression(text: string): Expression {
    return this.at.names.expression(text);
  }

  evaluate(text: string): CValue {
    return this.evaluation.value(this.expression(text));
  }

  formatter(radix: Radix): Formatter {
    const { file } = this.at;
    return new Formatter(this.reader, radix, (address) =>
      file.container.hasCodePointers && file.functionAt(address)?.address === address
        ? file.siteOf(address).function
        : undefined,
    );
  }

  valueOf(name: string): CValue {
    const value = this.find(name);
    if (value) return value;
    const { names, file } = this.at;
    const known = [...this.locals, ...this.parameters, ...file.debugInfo.globals].map((each) => each.name);
    throw new UnknownName(name, nearest(name, [...known, ...names.macros.keys()]));
  }

  /** The source's own names come first, then a lab's names for the arguments, then the registers. */
  find(name: string): CValue | undefined {
    const { names, position } = this.at;
    const variable = names.variable(name);
    if (variable) return this.valueIn(variable);
    const member = this.members.find((each) => each.name === name)?.value;
    const fixed = member ?? names.fixedValue(name);
    const argument = this.parameters[names.labNames.indexOf(name)]?.value;
    const own = fixed?.type.kind === 'function' ? (argument ?? fixed) : (fixed ?? argument);
    const register = Object.entries(position.registers ?? {}).find(([each]) => each === name.replace(/^\$/, ''))?.[1];
    return own ?? (register === undefined ? undefined : computed(sizeType(this.pointerSize), BigInt(register)));
  }

  private named(variables: readonly CVariable[]): NamedValue[] {
    return variables.map((variable) => ({ name: variable.name || '?', value: this.valueIn(variable) }));
  }

  private valueIn(variable: CVariable): CValue {
    return { type: variable.type, storage: this.storageOf(variable) };
  }

  private storageOf(variable: CVariable): Storage {
    const { file, names, frame } = this.at;
    const [{ site, base, registers }, { entry }] = [frame, variable];
    const { owner } = names;
    const location = locate(entry, { address: site.address, owner: owner?.entry, base, registers }, this.reader.memory);
    if (location.kind !== 'memory' || isTracked(entry) || file.debugInfo.isStatic(variable)) return location;
    if (names.comesLater(variable)) return { kind: 'unset', address: location.address };
    // Until the frame is set up, only the arguments that the caller pushed are where the compiler says.
    const isPushed = owner && hasSteadyBase(owner.entry) && location.address >= base;
    return names.isInPrologue && !isPushed ? { kind: 'unset' } : location;
  }
}
