import { createRequire } from 'node:module';
import path from 'node:path';

/** For CommonJS dependencies, which start faster this way, and for the package's own `#` paths. */
export const require = createRequire(import.meta.url);

export function packageFile(...segments: string[]): string {
  return path.join(path.dirname(require.resolve('#package')), ...segments);
}

export function packageVersion(): string {
  return (require('#package') as { version: string }).version;
}
