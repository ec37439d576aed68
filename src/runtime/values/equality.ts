import { LabRecord, type Value } from './value';

/** Lists and records are equal by content. It ends also on lists that contain themselves. */
export function equal(left: Value, right: Value): boolean {
  const waiting: [Value | undefined, Value | undefined][] = [[left, right]];
  const compared = new Map<Value[], Set<Value[]>>();
  for (let pair = waiting.pop(); pair; pair = waiting.pop()) {
    const [a, b] = pair;
    if (a === b) continue;
    if (Array.isArray(a) && Array.isArray(b)) {
      if (a.length !== b.length) return false;
      const partners = compared.get(a) ?? new Set();
      if (partners.has(b)) continue;
      compared.set(a, partners.add(b));
      a.forEach((item, index) => item === b[index] || waiting.push([item, b[index]]));
    } else if (a instanceof LabRecord && b instanceof LabRecord) {
      if (a.allocator !== b.allocator) return false;
      waiting.push([Object.entries(a.fields), Object.entries(b.fields)]);
    } else if (!isInteger(a) || !isInteger(b) || Number(a) !== Number(b)) {
      return false;
    }
  }
  return true;
}

function isInteger(value: Value | undefined): boolean {
  return typeof value === 'number' || typeof value === 'boolean';
}
