import { type ColorPoint, colorOf, fromPoint, nearest, toPoint } from './space.js';

/** How many pixels have each colour. */
export type Histogram = Map<number, number>;

/** Above this many colours, those that differ only in their low bits are merged into the most frequent one. */
const MAX_HISTOGRAM_COLORS = 20_000;
const K_MEANS_ITERATIONS = 6;
/** A colour with at least this fraction of its cluster's pixels is a flat area of the art, so it is kept exactly. */
const DOMINANT_COLOR_FRACTION = 0.25;

interface WeightedColor {
  color: number;
  point: ColorPoint;
  pixels: number;
  /** Grows more slowly than `pixels`, so that small parts such as eyes keep their colours. */
  weight: number;
}

interface Cluster {
  colors: WeightedColor[];
  centroid: ColorPoint;
  /** The weighted sum of squared distances from the centroid, along each axis. */
  squaredErrors: number[];
}

function weightedColorsOf(histogram: Histogram): WeightedColor[] {
  let counts = [...histogram].sort((first, second) => second[1] - first[1] || first[0] - second[0]);
  for (let lowBits = 2; counts.length > MAX_HISTOGRAM_COLORS; lowBits++) {
    const mask = colorOf(new Array(4).fill((255 << lowBits) & 255));
    const merged = new Map<number, [number, number]>();
    for (const [color, pixels] of counts) {
      const [mostFrequent, earlier] = merged.get(color & mask) ?? [color, 0];
      merged.set(color & mask, [mostFrequent, earlier + pixels]);
    }
    counts = [...merged.values()];
  }
  return counts.map(([color, pixels]) => ({ color, point: toPoint(color), pixels, weight: Math.sqrt(pixels) }));
}

function clusterOf(colors: WeightedColor[]): Cluster {
  const sum = (term: (entry: WeightedColor) => number): number =>
    colors.reduce((total, entry) => total + entry.weight * term(entry), 0);
  const weight = sum(() => 1);
  const centroid = [0, 1, 2, 3].map((axis) => sum(({ point }) => point[axis]) / weight) as ColorPoint;
  return {
    colors,
    centroid,
    squaredErrors: centroid.map((mean, axis) => sum(({ point }) => (point[axis] - mean) ** 2)),
  };
}

/** Repeatedly splits the cluster with the largest variance along one axis, at its mean on that axis. */
function splitClusters(colors: WeightedColor[], count: number): Cluster[] {
  const clusters = [clusterOf(colors)];
  while (clusters.length < count) {
    const largestErrors = clusters.map(({ squaredErrors }) => Math.max(...squaredErrors));
    const widest = largestErrors.indexOf(Math.max(...largestErrors));
    const { colors: members, centroid, squaredErrors } = clusters[widest];
    const axis = squaredErrors.indexOf(largestErrors[widest]);
    const halves = [true, false].map((isLow) => members.filter(({ point }) => point[axis] < centroid[axis] === isLow));
    if (halves.some(({ length }) => length === 0)) break;
    clusters.splice(widest, 1, ...halves.map(clusterOf));
  }
  return clusters;
}

/** One step of k-means: each colour joins the nearest centre. */
function kMeansStep(clusters: Cluster[], colors: WeightedColor[]): Cluster[] {
  const centroids = clusters.map(({ centroid }) => centroid);
  const members = clusters.map((): WeightedColor[] => []);
  for (const entry of colors) members[nearest(centroids, entry.point)].push(entry);
  return members.filter(({ length }) => length > 0).map(clusterOf);
}

function representativeColor({ colors, centroid }: Cluster): number {
  const mostFrequent = colors.reduce((most, entry) => (entry.pixels > most.pixels ? entry : most));
  const pixels = colors.reduce((sum, entry) => sum + entry.pixels, 0);
  return mostFrequent.pixels >= DOMINANT_COLOR_FRACTION * pixels ? mostFrequent.color : fromPoint(centroid);
}

/**
 * Reduces a histogram to a palette of at most `count` colours. A histogram that is small enough keeps its exact
 * colours.
 */
export function quantize(histogram: Histogram, count: number): number[] {
  if (histogram.size <= count) return [...histogram.keys()].sort((first, second) => first - second);
  const colors = weightedColorsOf(histogram);
  let clusters = splitClusters(colors, count);
  for (let round = 0; round < K_MEANS_ITERATIONS; round++) clusters = kMeansStep(clusters, colors);
  return clusters.map(representativeColor);
}
