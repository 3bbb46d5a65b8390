import { createRequire } from 'node:module';
import path from 'node:path';

/**
 * Loads CommonJS dependencies, which start faster through `require` than through `import`, and the package's own `#`
 * paths.
 */
export const require = createRequire(import.meta.url);

export function packageFile(...segments: string[]): string {
  return path.join(path.dirname(require.resolve('#package')), ...segments);
}

export function packageVersion(): string {
  return (require('#package') as { version: string }).version;
}
