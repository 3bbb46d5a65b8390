// Compiles the TypeScript and the WebAssembly kernels into dist/.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));

function runTool(packageName, command, args) {
  const manifest = createRequire(import.meta.url).resolve(`${packageName}/package.json`);
  const script = path.join(path.dirname(manifest), JSON.parse(fs.readFileSync(manifest, 'utf8')).bin[command]);
  execFileSync(process.execPath, [script, ...args], { cwd: root, stdio: 'inherit' });
}

fs.rmSync(path.join(root, 'dist'), { recursive: true, force: true });
runTool('typescript', 'tsc', []);
runTool(
  'assemblyscript',
  'asc',
  'wasm/kernels.ts -o dist/kernels.wasm -O3 --enable simd --runtime stub --noAssert'.split(' '),
);
fs.chmodSync(path.join(root, 'dist', 'cli', 'main.js'), 0o755);
