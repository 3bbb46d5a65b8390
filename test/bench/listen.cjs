// Preloaded into a measured process: writes its peak memory and the time of each phase to BENCH_REPORT.
const { subscribe } = require('node:diagnostics_channel');
const fs = require('node:fs');
const { isMainThread } = require('node:worker_threads');

const phases = {};
subscribe('rigbake:phase', ({ phase, start, end }) => {
  phases.start ??= start;
  phases[phase] = (phases[phase] ?? 0) + end - start;
});

if (isMainThread) {
  process.on('exit', () =>
    fs.writeFileSync(
      process.env.BENCH_REPORT,
      JSON.stringify({ phases, peakBytes: process.resourceUsage().maxRSS * 1024 }),
    ),
  );
}
