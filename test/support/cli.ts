import { spawn } from 'node:child_process';
import path from 'node:path';
import { root } from './files.js';

export const cli = path.join(root, 'dist', 'rigbake.cjs');

export function start(command, args, options = {}) {
  const child = spawn(command, args, { ...options, env: { ...process.env, ...options.env } });
  const result = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].setEncoding('utf8').on('data', (text) => {
      result[name] += text;
    });
  }
  const done = new Promise((resolve, reject) =>
    child.on('error', reject).on('close', (code, signal) => resolve({ ...result, code, signal })),
  );
  return { child, done, result };
}

export const startRigbake = (args, options = {}) =>
  start(process.execPath, [...(options.nodeFlags ?? []), cli, ...args], options);
export const rigbake = (args, options = {}) => startRigbake(args, options).done;
