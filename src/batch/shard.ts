import { createHash } from 'node:crypto';
import { quote, UsageError } from '../support/errors.js';

export interface Shard {
  /** From 0. */
  index: number;
  count: number;
}

const MAX_SHARDS = 1000;

export function parseShard(text = '1/1'): Shard {
  const [, index, count] = (/^(\d+)\/(\d+)$/.exec(text) ?? []).map(Number);
  if (index >= 1 && index <= count && count <= MAX_SHARDS) return { index: index - 1, count };
  throw new UsageError(
    `--shard cannot be ${quote(text)}`,
    `It must be <i>/<n>, with i from 1 to n and n up to ${MAX_SHARDS}, such as 2/5.`,
  );
}

function affinity(key: string, shard: number): number {
  return createHash('sha1').update(`${shard} ${key}`).digest().readUInt32BE(0);
}

/**
 * Gives each key a shard. This is rendezvous hashing with a cap on each shard's load, so shares differ by at most
 * one and adding a rig moves few of the others.
 */
export function assignShards(keys: string[], count: number): Map<string, number> {
  const distinct = [...new Set(keys)].sort();
  if (count === 1) return new Map(distinct.map((key) => [key, 0]));
  const preferences = distinct.flatMap((key) =>
    Array.from({ length: count }, (_, shard) => ({ key, shard, strength: affinity(key, shard) })),
  );
  const loads = new Array<number>(count).fill(0);
  const even = Math.floor(distinct.length / count);
  let spare = distinct.length % count;
  const shards = new Map<string, number>();
  for (const { key, shard } of preferences.sort((first, second) => second.strength - first.strength)) {
    if (shards.has(key) || loads[shard] > even || (loads[shard] === even && spare === 0)) continue;
    if (loads[shard]++ === even) spare--;
    shards.set(key, shard);
  }
  return shards;
}
