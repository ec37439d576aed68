/** The command line's name for an option of launch.json: `--page-size` for `pageSize`, `--no-merge` for `merge: false`. */
export function flagOf(name: string, value: unknown): string {
  return `--${value === false ? 'no-' : ''}${name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
}
