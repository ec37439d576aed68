/** `0x105af0`, padded with zeros to at least `digits`. */
export function hex(value: number, digits = 1): string {
  const sign = value < 0 ? '-' : '';
  return `${sign}0x${Math.abs(value).toString(16).padStart(digits, '0')}`;
}

const UNITS = ['B', 'KiB', 'MiB', 'GiB', 'TiB'];

/** `12 B`, `4 KiB`, `126.9 MiB`. */
export function byteSize(bytes: number): string {
  const power = Math.min(UNITS.length - 1, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  return `${Number((bytes / 1024 ** power).toFixed(1))} ${UNITS[power] ?? ''}`;
}

/** A share between 0 and 1 as `12.5%`. */
export function percent(share: number): string {
  return `${(share * 100).toFixed(1)}%`;
}

/** `130K`, as exercises write sizes; plain digits for a size that is not a multiple of 1024. */
export function kilobytes(bytes: number): string {
  return bytes > 0 && bytes % 1024 === 0 ? `${bytes / 1024}K` : String(bytes);
}
