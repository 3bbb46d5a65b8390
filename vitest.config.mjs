import { defineConfig } from 'vitest/config';

const project = (name, include, exclude = []) => ({
  test: { name, include, exclude, testTimeout: 120_000, hookTimeout: 300_000 },
});

export default defineConfig({
  test: {
    projects: [
      project('unit', ['test/**/*.test.ts'], ['test/engines/**', 'test/install/**']),
      project('engines', ['test/engines/*.test.ts']),
      project('install', ['test/install/*.test.ts']),
    ],
  },
});
