/** The flag for an option of launch.json: `--page-size` for `pageSize`, `--no-merge` for `merge: false`. */
export function flagOf(name: string, value: unknown): string {
  return `--${value === false ? 'no-' : ''}${name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
}

/** The command line's arguments for these options. Those that are undefined or true need none. */
export function flagsOf(options: object): string[] {
  return Object.entries(options).flatMap(([name, value]: [string, unknown]) => {
    if (value === undefined || value === null || value === true) return [];
    return value === false ? flagOf(name, value) : `${flagOf(name, value)}=${[value].flat().map(String).join(',')}`;
  });
}
