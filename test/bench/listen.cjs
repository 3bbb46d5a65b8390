// Preloaded into a measured process: writes its peak memory and the time of each stage to BENCH_REPORT.
const { subscribe } = require('node:diagnostics_channel');
const fs = require('node:fs');
const { isMainThread } = require('node:worker_threads');

const stages = {};
subscribe('rigbake:stage', ({ stage, start, end }) => {
  stages.start ??= start;
  stages[stage] = (stages[stage] ?? 0) + end - start;
});

if (isMainThread) {
  process.on('exit', () =>
    fs.writeFileSync(
      process.env.BENCH_REPORT,
      JSON.stringify({ stages, peakBytes: process.resourceUsage().maxRSS * 1024 }),
    ),
  );
}
