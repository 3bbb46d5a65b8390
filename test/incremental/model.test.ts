// Random lives of a project. MODEL_RUNS=300 MODEL_SEED=2 searches for longer.
import fs from 'node:fs';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { Build } from '../../src/incremental/build.js';
import { readConfig } from '../../src/incremental/config.js';
import { ThreadPool } from '../../src/threads/pool.js';
import { digest, folderWith } from '../support/files.js';
import {
  CONFIG,
  committedFiles,
  ikJob,
  LFS_POINTER,
  otherTile,
  projectWith,
  sheetJob,
  skeleton,
  skeletonWithIk,
} from '../support/project.js';
import { tile } from '../support/rigs.js';

const RUNS = Number(process.env.MODEL_RUNS ?? 20);
const SEED = Number(process.env.MODEL_SEED ?? 1);

const RIGS = ['art/a.json', 'art/b_ske.json', 'art/a-go.json', 'art/sub/a.json', 'art/sub/c.json', 'more/b.json'];
const IMAGES = ['art/tile.png', 'art/sub/tile.png', 'more/tile.png'];
const framesJob = { ...sheetJob, command: 'frames' };
const CONFIGS = [
  [sheetJob],
  [{ ...sheetJob, scale: 2 }, framesJob],
  [{ ...sheetJob, perClip: true, inputs: ['art/**/*.json', 'more'] }],
  [{ ...framesJob, frameName: '{rig}/{frame}' }, ikJob],
  [{ ...sheetJob, inputs: 'plain' }, ikJob],
  [
    { ...ikJob, inputs: ['art', 'more'] },
    { ...framesJob, inputs: 'plain' },
  ],
  [sheetJob, { ...ikJob, inputs: 'more', out: 'art/without-ik' }],
  [{ ...sheetJob, out: 'art' }],
];

const FIRST_RIGS = {
  'art/a.json': skeleton(0, 1, 2, 3),
  'art/sub/c.json': skeletonWithIk(0, 9, 4),
  'more/b.json': skeleton(0, 2, 1),
};

const rig = fc.oneof(fc.constantFrom(...Object.keys(FIRST_RIGS)), fc.constantFrom(...RIGS));
const frames = fc.integer({ min: 1, max: 3 });
const config = fc.nat(CONFIGS.length - 1);
const step = fc.oneof(
  { weight: 4, arbitrary: fc.record({ save: rig, frames, hasIk: fc.boolean() }) },
  fc.record({ paint: fc.constantFrom(...IMAGES) }),
  { weight: 2, arbitrary: fc.record({ remove: rig }) },
  { weight: 2, arbitrary: fc.record({ rename: rig, to: rig }) },
  fc.record({ damage: rig, into: fc.constantFrom('', '{"ver', LFS_POINTER) }),
  { weight: 2, arbitrary: fc.record({ configure: config }) },
  { weight: 2, arbitrary: fc.record({ stopAfter: fc.nat(6) }) },
  fc.record({ loseCache: fc.constant(true) }),
  fc.record({ clone: fc.record({ crlf: fc.boolean() }) }),
  // A teammate builds in a clone, and this project takes all that they commit.
  { weight: 2, arbitrary: fc.record({ pull: fc.record({ save: rig, frames, hasIk: fc.boolean() }) }) },
  { weight: 5, arbitrary: fc.record({ shards: fc.integer({ min: 1, max: 3 }), atOnce: fc.boolean() }) },
);

const pool = new ThreadPool(1);
afterAll(() => pool.close());
const build = ({ at }, options = {}) => new Build(readConfig(at(CONFIG)), options, pool).run();
/** With CRLF line ends, so that a checkout's own line ends make no difference. */
const filesOf = ({ folder }) => digest(folderWith(committedFiles(folder, { crlf: true })));

async function buildInShards(project, count, atOnce) {
  const reports = [];
  for (let index = count; index > 0; index--) {
    const report = build(project, { shard: `${index}/${count}` });
    reports.push(atOnce ? report : await report);
  }
  return (await Promise.all(reports)).flatMap(({ errors }) => errors);
}

async function buildAndStop(project, events) {
  const stop = new AbortController();
  let left = events;
  const onProgress = () => left-- === 0 && stop.abort();
  await build(project, { signal: stop.signal, onProgress }).catch((error) => expect(error).toBe(stop.signal.reason));
}

/** A project, and the sources that it ought to hold. */
class Model {
  sources = { ...FIRST_RIGS };
  jobs = CONFIGS[0];

  constructor() {
    for (const image of IMAGES) this.sources[image] = tile;
    this.project = projectWith(this.sources, this.jobs);
  }

  set(name, content) {
    if (content !== undefined) {
      this.sources[name] = content;
      this.project.write({ [name]: content });
    } else if (name in this.sources) {
      delete this.sources[name];
      this.project.remove(name);
    }
  }

  /** Goes on in a clone, whose sources have the clone's line ends. */
  clone(options) {
    this.project = this.project.clone(options);
    for (const name of RIGS.filter((one) => one in this.sources))
      this.sources[name] = fs.readFileSync(this.project.at(name));
  }

  async pull(edit) {
    const mine = this.project;
    this.clone();
    await this.take({ ...edit, shards: 1 });
    const [before, after] = [mine, this.project].map(({ folder }) => committedFiles(folder));
    for (const name of Object.keys(before)) if (!(name in after)) mine.remove(name);
    mine.write(Object.fromEntries(Object.entries(after).filter(([name, bytes]) => !before[name]?.equals(bytes))));
    this.project = mine;
    expect(await build(mine, { check: true })).toMatchObject({ stale: [], errors: [] });
  }

  async take({ loseCache, clone, pull, ...edit }) {
    const { save, frames, hasIk, paint, remove, rename, to, damage, into, configure, stopAfter, shards, atOnce } = edit;
    if (loseCache) fs.rmSync(this.project.at('.rigbake-cache'), { recursive: true, force: true });
    if (clone) this.clone(clone);
    if (pull) await this.pull(pull);
    const { sources, project } = this;
    if (save) this.set(save, (hasIk ? skeletonWithIk : skeleton)(...[0, 7, 3, 5].slice(0, frames + 1)));
    if (paint) this.set(paint, sources[paint] === tile ? otherTile : tile);
    if (remove) this.set(remove, undefined);
    if (rename in sources && rename !== to) {
      fs.renameSync(project.at(rename), project.at(to));
      sources[to] = sources[rename];
      delete sources[rename];
    }
    if (damage in sources) this.set(damage, into);
    if (configure !== undefined) {
      this.jobs = CONFIGS[configure];
      project.configure(...this.jobs);
    }
    if (stopAfter !== undefined) await buildAndStop(project, stopAfter);
    if (shards && !(await this.buildAndCompare(shards, atOnce))) {
      // A project that stayed broken would never be compared again.
      for (const name of RIGS) this.set(name, FIRST_RIGS[name]);
      for (const name of IMAGES) this.set(name, tile);
      expect(await this.buildAndCompare(shards, atOnce)).toBe(true);
    }
    for (const [name, content] of Object.entries(sources))
      expect(fs.readFileSync(project.at(name)).equals(Buffer.from(content)), name).toBe(true);
  }

  /** Resolves to whether the build succeeded. */
  async buildAndCompare(shards, atOnce) {
    const errors = await buildInShards(this.project, shards, atOnce);
    const clean = projectWith(this.sources, this.jobs);
    const cleanErrors = (await build(clean)).errors;
    // Only a damaged source, which a clean build cannot know for a rig, may fail this build alone.
    if (cleanErrors.length === 0) expect(errors.filter((error) => !error.includes('earlier outputs stay'))).toEqual([]);
    if (errors.length > 0) return false;
    expect(cleanErrors).toEqual([]);
    expect(filesOf(this.project)).toEqual(filesOf(clean));
    expect(await build(this.project, { check: true })).toMatchObject({ stale: [], errors: [] });
    return true;
  }
}

test('every build that succeeds equals a clean one, and no source changes', { timeout: RUNS * 30_000 }, async () => {
  const life = fc.asyncProperty(config, fc.array(step, { maxLength: 25, size: 'max' }), async (configure, steps) => {
    const model = new Model();
    for (const next of [{ configure, shards: 1 }, ...steps, { shards: 1 }]) await model.take(next);
  });
  await fc.assert(life, { numRuns: RUNS, seed: SEED });
});
