import type { Host } from '../host';

export function registerKernelCheck(host: Host): void {
  host.context.subscriptions.push();
}
