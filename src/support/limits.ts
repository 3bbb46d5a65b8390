import { RigbakeError } from './errors.js';

/** What each limit counts, and its default. All lie well above real rigs. */
export const LIMITS = {
  fileBytes: { value: 256 * 2 ** 20, counts: 'bytes in one file' },
  unzippedBytes: { value: 512 * 2 ** 20, counts: 'bytes unzipped' },
  imagePixels: { value: 16384 ** 2, counts: 'pixels of source images' },
  bones: { value: 20_000, counts: 'bones and slots, nested armatures included' },
  depth: { value: 16, counts: 'levels of nested armatures' },
  keys: { value: 5_000_000, counts: 'animated values' },
  vertices: { value: 1_000_000, counts: 'vertices and triangles' },
  frames: { value: 100_000, counts: 'frames' },
  frameSide: { value: 16384, counts: 'pixels along one side of a frame' },
  totalPixels: { value: 20_000_000_000, counts: 'pixels in all frames together' },
} as const;

export type LimitName = keyof typeof LIMITS;
export type Limits = Record<LimitName, number>;

export const DEFAULT_LIMITS = Object.fromEntries(
  Object.entries(LIMITS).map(([name, { value }]) => [name, value]),
) as Limits;

/** Throws if `amount` is above the limit or is NaN. `advice` tells the user what to try before raising the limit. */
export function enforce(limits: Limits, name: LimitName, amount: number, advice = 'Check the rig'): void {
  if (amount <= limits[name]) return;
  const count = (value: number): string => Math.ceil(value).toLocaleString('en-US');
  throw new RigbakeError(
    `it needs ${count(amount)} ${LIMITS[name].counts}, over the ${name} limit of ${count(limits[name])}`,
    `${advice}, or raise the limit with --limit ${name}=<n>.`,
  );
}
