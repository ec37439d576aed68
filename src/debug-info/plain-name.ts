/** `MemoryManager::allocatePages` for its mangled name. Templates and operators stay as they are. */
export function plainName(mangled: string): string {
  const [prefix, nested] = /^_ZL?(N[KV]*)?/.exec(mangled) ?? [];
  if (prefix === undefined) return mangled;
  const parts: string[] = [];
  let rest = mangled.slice(prefix.length);
  do {
    const [head, digits] = /^(?:(\d+)|[CD]\d)/.exec(rest) ?? [];
    if (head === undefined) return mangled;
    const end = head.length + Number(digits ?? 0);
    parts.push(digits ? rest.slice(head.length, end) : `${head.startsWith('D') ? '~' : ''}${parts.at(-1) ?? ''}`);
    rest = rest.slice(end);
  } while (nested && !rest.startsWith('E'));
  return parts.join('::');
}

export function withoutClass(name: string): string {
  return name.replace(/^.*::/, '');
}
