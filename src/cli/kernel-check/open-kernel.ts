import { Guest, type GuestOptions } from '../../backends/qemu/guest/guest';
import { KernelFile } from '../../backends/qemu/kernel-file';
import { findImage } from '../../backends/qemu/process/find-image';
import type { CheckedCode } from '../../check/core/lab-check';

export type KernelOptions = Pick<GuestOptions, 'qemu' | 'entry' | 'image' | 'signal'>;

/** A kernel's ELF, to be checked in QEMU. */
export function openKernel(path: string, options: KernelOptions): CheckedCode {
  const kernel = KernelFile.open(path);
  return {
    file: kernel,
    image: options.image ?? findImage(kernel),
    open: (request) => Guest.boot({ ...options, ...request, entry: options.entry ?? request.entry, kernel }),
  };
}
