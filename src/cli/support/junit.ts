import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import { escapeXml } from '../../base/markup';
import { writeWholeFile } from '../../base/whole-file';

export interface JunitCase {
  readonly name: string;
  readonly line?: number;
  /** The expectations and checks that failed. */
  readonly failures: readonly { readonly kind: string; readonly message: string }[];
  /** Why it could not be run to its end. */
  readonly error?: string;
  readonly output?: string;
}

export interface JunitSuite {
  /** The file that the cases come from. */
  readonly name: string;
  readonly cases: readonly JunitCase[];
}

/** Writes the XML that CI servers and graders read. */
/** `--junit *.memlab` would otherwise write over the first lab. */
export function checkJunitPath(path: string | undefined): void {
  if (path !== undefined && /\.(memlab|elf)$/i.test(path)) {
    throw new InputError(t('--junit needs the name of the report to write, and {0} looks like an input', path));
  }
}

export function writeJunit(path: string, suites: readonly JunitSuite[]): void {
  const lines = [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites name="memory-lab" ${counts(suites.flatMap((suite) => suite.cases))}>`,
    ...suites.flatMap(({ name, cases }) => [
      `  <testsuite name="${attribute(name)}" ${counts(cases)}>`,
      ...cases.flatMap((each) => testCase(name, each)),
      '  </testsuite>',
    ]),
    '</testsuites>',
  ];
  writeWholeFile(path, `${lines.join('\n')}\n`);
}

function counts(cases: readonly JunitCase[]): string {
  const errors = cases.filter(({ error }) => error !== undefined).length;
  const failures = cases.filter(({ error, failures }) => error === undefined && failures.length > 0).length;
  return `tests="${cases.length}" failures="${failures}" errors="${errors}"`;
}

/** Many readers accept only one verdict for each case, so all its messages go into one element. */
function testCase(file: string, { name, line, failures, error, output }: JunitCase): string[] {
  const place = `file="${attribute(file)}"${line === undefined ? '' : ` line="${line}"`}`;
  const lines = [`    <testcase name="${attribute(name)}" classname="${attribute(file)}" ${place}>`];
  const details = escapeXml([...failures.map(({ message }) => message), ...(error ? [error] : [])].join('\n'));
  const [first] = failures;
  if (error !== undefined) lines.push(`      <error message="${attribute(error)}">${details}</error>`);
  else if (first) {
    lines.push(
      `      <failure type="${attribute(first.kind)}" message="${attribute(first.message)}">${details}</failure>`,
    );
  }
  if (output) lines.push(`      <system-out>${escapeXml(output)}</system-out>`);
  return [...lines, '    </testcase>'];
}

/** A parser would turn a bare line end or tab in an attribute into a space. */
function attribute(text: string): string {
  return escapeXml(text).replace(/[\t\n\r]/g, (space) => `&#${space.charCodeAt(0)};`);
}
