import { t } from '../base/messages';

export function bootLine(kernel: string): string {
  return `boot(kernel: "${kernel}")`;
}

/** For a built-in that is called on the kernel that lacks it. */
export function wrongKernel(name: string, kernel: string): string {
  return t('{0} belongs to the {1} kernel: begin the lab with {2}', name, kernel, bootLine(kernel));
}
