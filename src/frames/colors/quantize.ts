import { type ColorPoint, colorOf, fromPoint, nearest, toPoint } from './space.js';

/** How many pixels have each colour. */
export type Histogram = Map<number, number>;

/** Above this many colours, those that differ only in their low bits count as the commonest of them. */
const MOST_COLORS = 20_000;
const REFINEMENTS = 6;
/** A colour that has this share of its cluster's pixels is a flat area of the art, and is kept exactly. */
const FLAT_SHARE = 0.25;

interface WeightedColor {
  color: number;
  point: ColorPoint;
  pixels: number;
  /** Grows more slowly than `pixels`, so that small parts such as eyes keep their colours. */
  weight: number;
}

interface Cluster {
  colors: WeightedColor[];
  centre: ColorPoint;
  /** The weighted sum of squares along each axis. */
  spread: number[];
}

function weightedColorsOf(histogram: Histogram): WeightedColor[] {
  let counts = [...histogram].sort((first, second) => second[1] - first[1] || first[0] - second[0]);
  for (let lowBits = 2; counts.length > MOST_COLORS; lowBits++) {
    const mask = colorOf(new Array(4).fill((255 << lowBits) & 255));
    const merged = new Map<number, [number, number]>();
    for (const [color, pixels] of counts) {
      const [commonest, earlier] = merged.get(color & mask) ?? [color, 0];
      merged.set(color & mask, [commonest, earlier + pixels]);
    }
    counts = [...merged.values()];
  }
  return counts.map(([color, pixels]) => ({ color, point: toPoint(color), pixels, weight: Math.sqrt(pixels) }));
}

function clusterOf(colors: WeightedColor[]): Cluster {
  const sum = (term: (entry: WeightedColor) => number): number =>
    colors.reduce((total, entry) => total + entry.weight * term(entry), 0);
  const weight = sum(() => 1);
  const centre = [0, 1, 2, 3].map((axis) => sum(({ point }) => point[axis]) / weight) as ColorPoint;
  return { colors, centre, spread: centre.map((mean, axis) => sum(({ point }) => (point[axis] - mean) ** 2)) };
}

/** Repeatedly splits the cluster with the largest variance along one axis, at its mean on that axis. */
function split(colors: WeightedColor[], count: number): Cluster[] {
  const clusters = [clusterOf(colors)];
  while (clusters.length < count) {
    const spreads = clusters.map(({ spread }) => Math.max(...spread));
    const widest = spreads.indexOf(Math.max(...spreads));
    const { colors: members, centre, spread } = clusters[widest];
    const axis = spread.indexOf(spreads[widest]);
    const halves = [true, false].map((isLow) => members.filter(({ point }) => point[axis] < centre[axis] === isLow));
    if (halves.some(({ length }) => length === 0)) break;
    clusters.splice(widest, 1, ...halves.map(clusterOf));
  }
  return clusters;
}

/** One step of k-means: each colour joins the nearest centre. */
function refine(clusters: Cluster[], colors: WeightedColor[]): Cluster[] {
  const centres = clusters.map(({ centre }) => centre);
  const members = clusters.map((): WeightedColor[] => []);
  for (const entry of colors) members[nearest(centres, entry.point)].push(entry);
  return members.filter(({ length }) => length > 0).map(clusterOf);
}

function representative({ colors, centre }: Cluster): number {
  const commonest = colors.reduce((most, entry) => (entry.pixels > most.pixels ? entry : most));
  const pixels = colors.reduce((sum, entry) => sum + entry.pixels, 0);
  return commonest.pixels >= FLAT_SHARE * pixels ? commonest.color : fromPoint(centre);
}

/** At most `count` colours that stand for all of the histogram's; the very same, if it has no more. */
export function quantize(histogram: Histogram, count: number): number[] {
  if (histogram.size <= count) return [...histogram.keys()].sort((first, second) => first - second);
  const colors = weightedColorsOf(histogram);
  let clusters = split(colors, count);
  for (let round = 0; round < REFINEMENTS; round++) clusters = refine(clusters, colors);
  return clusters.map(representative);
}
