// Compiles the TypeScript and the WebAssembly kernels into dist/.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import asc from 'assemblyscript/asc';
import { buildSync } from 'esbuild';

const root = fileURLToPath(new URL('..', import.meta.url));

function runTool(packageName, command, args) {
  const manifest = createRequire(import.meta.url).resolve(`${packageName}/package.json`);
  const script = path.join(path.dirname(manifest), JSON.parse(fs.readFileSync(manifest, 'utf8')).bin[command]);
  execFileSync(process.execPath, [script, ...args], { cwd: root, stdio: 'inherit' });
}

fs.rmSync(path.join(root, 'dist'), { recursive: true, force: true });
runTool('typescript', 'tsc', []);

// Each file directly in wasm/ is the entry point of a WebAssembly module. Sub-folders hold the code that they import.
const ASC_FLAGS = '-O3 --enable simd --runtime stub --noAssert'.split(' ');
for (const file of fs.readdirSync(path.join(root, 'wasm')).filter((name) => name.endsWith('.ts'))) {
  const output = `dist/wasm/${path.parse(file).name}.wasm`;
  const { error } = await asc.main([`wasm/${file}`, '--baseDir', root, '-o', output, ...ASC_FLAGS], {
    stderr: process.stderr,
  });
  if (error) throw error;
}

// The command and each of its threads start about 50 ms sooner from a CommonJS bundle than from a hundred modules.
buildSync({
  absWorkingDir: root,
  entryPoints: { rigbake: 'cli/main.ts', program: 'cli/program.ts', worker: 'src/commands/worker.ts' },
  outdir: 'dist',
  outExtension: { '.js': '.cjs' },
  bundle: true,
  packages: 'external',
  platform: 'node',
  target: 'node20',
  supported: { 'dynamic-import': false },
  define: { 'import.meta.url': '__filename' },
});
fs.chmodSync(path.join(root, 'dist', 'rigbake.cjs'), 0o755);
