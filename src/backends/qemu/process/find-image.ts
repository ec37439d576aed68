import { readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { isFile } from '../../../debug-info/find-source';
import type { KernelFile } from '../kernel-file';

/** Relative to the ELF's folder. The SYSU course builds in build/, and keeps the image in run/. */
const FOLDERS = ['.', '../run', 'run', '..'];
const USUAL_NAME = 'hd.img';

/** The disk image near a kernel that cannot boot without one: hd.img, or else the only image in its folder. */
export function findImage(kernel: KernelFile): string | undefined {
  if (kernel.isMultiboot) return undefined;
  const folders = FOLDERS.map((folder) => join(dirname(kernel.path), folder));
  return (
    folders.map((folder) => join(folder, USUAL_NAME)).find(isFile) ??
    folders.map(imagesIn).find((images) => images.length === 1)?.[0]
  );
}

function imagesIn(folder: string): string[] {
  try {
    const names = readdirSync(folder).filter((name) => /\.img$/i.test(name));
    return names.map((name) => join(folder, name)).filter(isFile);
  } catch {
    return [];
  }
}
