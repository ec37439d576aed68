import type { SourcePlace } from '../../model/kernel-report';
import type { CodeSite } from '../../student-code/code-file';

export function placeOf({ function: name, file, line }: CodeSite, exact: boolean): SourcePlace {
  return { function: name, file, line, exact };
}
