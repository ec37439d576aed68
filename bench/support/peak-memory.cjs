// Loaded before a measured command, to report its peak resident memory on descriptor 3.
const { existsSync, readFileSync, writeSync } = require('node:fs');

/** Linux counts into maxRSS what the parent held when it forked, so there the process's own figure is read. */
function peakKilobytes() {
  if (!existsSync('/proc/self/status')) return process.resourceUsage().maxRSS;
  return Number(/VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1]);
}

// The compiler's thread loads this file too.
if (require('node:worker_threads').isMainThread) process.on('exit', () => writeSync(3, String(peakKilobytes() * 1024)));
