import type { Host } from '../host';

export function registerPictures(host: Host): void {
  host.context.subscriptions.push();
}
