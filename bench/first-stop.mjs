import { inSession, median, repeat, within } from './support/stops.mjs';

export default async function measure(scratch) {
  const launch = () => inSession(scratch, 'let p = malloc(8)\nfree(p)', (session) => session.runTo(2));
  return [within('Launch to first stop', median((await repeat(5, launch)).map(({ total }) => total)), 500)];
}
