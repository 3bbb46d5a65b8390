import { createHash } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll } from 'vitest';

export const root = fileURLToPath(new URL('../..', import.meta.url));
export const fox = path.join(root, 'fixtures', 'demo', 'fox.skf');
export const made = (relative) => path.join(root, 'fixtures', 'made', relative);

const base = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'rigbake-test-')));
afterAll(() => fs.rmSync(base, { recursive: true, force: true }));

/** A new folder that holds `files`: bytes, text, or objects as JSON. */
export function folderWith(files = {}) {
  const folder = fs.mkdtempSync(path.join(base, 'case-'));
  put(folder, files);
  return folder;
}

export function put(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(
      path.join(folder, name),
      typeof content === 'string' || content instanceof Uint8Array ? content : JSON.stringify(content),
    );
  }
}

/** Paths with `/`, sorted. */
export function listAll(folder) {
  const entries = fs.existsSync(folder) ? fs.readdirSync(folder, { recursive: true }) : [];
  return entries
    .filter((name) => fs.statSync(path.join(folder, name), { throwIfNoEntry: false })?.isFile())
    .map((name) => name.split(path.sep).join('/'))
    .sort();
}

export const isRecord = (name) => /(^|\/)\.rigbake\//.test(name);
/** As `listAll`, without the folders of records. */
export const listFiles = (folder) => listAll(folder).filter((name) => !isRecord(name));

export const readFiles = (folder, list = listFiles) =>
  Object.fromEntries(list(folder).map((name) => [name, fs.readFileSync(path.join(folder, name))]));
/** Cheap to compare, and readable when it differs. It includes the records, unless `list` is `listFiles`. */
export const digest = (folder, list = listAll) =>
  Object.entries(readFiles(folder, list)).map(
    ([name, bytes]) => `${name} ${createHash('sha1').update(bytes).digest('hex')}`,
  );
export const readText = (...segments) => fs.readFileSync(path.join(...segments), 'utf8');
export const readJson = (...segments) => JSON.parse(readText(...segments));
