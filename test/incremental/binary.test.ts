import { expect, test } from 'vitest';
import { ikJob, projectWith } from '../support/project.js';
import { ok } from '../support/rigs.js';
import { hero, leg } from '../support/spine-rigs.js';

const ART = ['hero.atlas', 'hero.png'];
const binaryJob = { ...ikJob, binary: true };
const sheetOf = (input) => ({ command: 'sheet', inputs: [input], out: 'sheets' });

function heroProject(jobs, name = 'hero.json') {
  const files = Object.entries(hero({ 'hero.json': undefined, [name]: leg('4.2.43') }));
  return projectWith(Object.fromEntries(files.map(([file, content]) => [`art/${file}`, content])), jobs);
}

async function expectSettled({ run }) {
  const { written, removed } = ok(await run());
  expect([written, removed]).toEqual([[], []]);
}

test('a job that switches between JSON and binary removes the other form, also with a job that reads it', async () => {
  const project = heroProject([ikJob, sheetOf('plain')]);
  ok(await project.run());
  for (const [job, now, before] of [
    [binaryJob, 'hero.skel', 'hero.json'],
    [ikJob, 'hero.json', 'hero.skel'],
  ]) {
    project.configure(job, sheetOf('plain'));
    expect(ok(await project.run()).removed).toEqual([`plain/${before}`]);
    expect(project.list('plain')).toEqual([...ART, now].sort());
    expect(project.list('sheets')).toEqual(['hero-0.json', 'hero-0.png']);
    await expectSettled(project);
  }
});

test.each([
  ['hero.json', binaryJob, 'plain/hero.skel'],
  ['hero.json.txt', binaryJob, 'plain/hero.skel.bytes'],
  ['hero.json', { ...ikJob, out: 'plain/hero.skel' }, 'plain/hero.skel'],
])('a job may name the binary of %s before it is written (%#)', async (name, job, baked) => {
  const project = heroProject([sheetOf(baked), job], name);
  const check = await project.run({ check: true });
  expect(check.errors).toEqual([]);
  expect(ok(await project.run()).written).toEqual(expect.arrayContaining([baked, 'sheets/hero-0.png']));
  await expectSettled(project);
});

test('a binary that is named as the output is up to date in a clone, and is removed with its job', async () => {
  const project = heroProject([{ ...ikJob, out: 'node_modules/game/plain.skel' }]);
  ok(await project.run());
  const clone = project.clone();
  await expectSettled(clone);
  clone.configure();
  ok(await clone.run());
  expect(clone.list('node_modules')).toEqual([]);
});
