/** A colour in a space where distance approximates perceived difference: premultiplied RGBA, weighted by channel. */
export type ColorPoint = [number, number, number, number];

/** For red, green, blue and alpha: the eye tells greens apart best, and blues worst. */
const WEIGHTS = [1.5, 2, 1.2, 2];

const word = new Uint32Array(1);
const bytes = new Uint8ClampedArray(word.buffer);

export function channelsOf(color: number): number[] {
  word[0] = color;
  return [bytes[0], bytes[1], bytes[2], bytes[3]];
}

export function colorOf(channels: number[]): number {
  bytes.set(channels);
  return word[0];
}

/** The bits of a colour that hold its alpha, whatever the machine's byte order. */
export const ALPHA_BITS = colorOf([0, 0, 0, 255]);

export function toPoint(color: number): ColorPoint {
  const [red, green, blue, alpha] = channelsOf(color);
  const coverage = alpha / 255;
  return [WEIGHTS[0] * red * coverage, WEIGHTS[1] * green * coverage, WEIGHTS[2] * blue * coverage, WEIGHTS[3] * alpha];
}

export function fromPoint(point: ColorPoint): number {
  const [red, green, blue, alpha] = point.map((value, axis) => value / WEIGHTS[axis]);
  return colorOf([(255 * red) / alpha, (255 * green) / alpha, (255 * blue) / alpha, alpha]);
}

export function squaredDistance(first: ColorPoint, second: ColorPoint): number {
  return (
    (first[0] - second[0]) ** 2 +
    (first[1] - second[1]) ** 2 +
    (first[2] - second[2]) ** 2 +
    (first[3] - second[3]) ** 2
  );
}

/** The index of the point that is nearest to `wanted`. Of equally near points, the first wins. */
export function nearest(points: ColorPoint[], wanted: ColorPoint): number {
  let best = 0;
  let least = Infinity;
  for (let index = 0; index < points.length; index++) {
    const distance = squaredDistance(points[index], wanted);
    if (distance < least) {
      best = index;
      least = distance;
    }
  }
  return best;
}
