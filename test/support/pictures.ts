import sharp from 'sharp';

/** Decodes with a library that rigbake's own PNG encoder shares nothing with. */
export async function decode(source) {
  const { data, info } = await sharp(source).ensureAlpha().raw().toBuffer({ resolveWithObject: true });
  return { width: info.width, height: info.height, data };
}

export function paint(width, height, colorAt) {
  const data = Buffer.alloc(4 * width * height);
  for (let pixel = 0; pixel < width * height; pixel++)
    data.set(colorAt(pixel % width, Math.floor(pixel / width)), 4 * pixel);
  return { width, height, data };
}

export const encode = ({ width, height, data }) => sharp(data, { raw: { width, height, channels: 4 } });
export const png = (width, height, colorAt) =>
  encode(paint(width, height, colorAt))
    .png()
    .toBuffer();
export const pixelAt = ({ width, data }, x, y) => [...data.subarray(4 * (y * width + x), 4 * (y * width + x + 1))];
export const pixelsOf = (picture) =>
  Array.from({ length: picture.width * picture.height }, (_, pixel) => pixelAt(picture, pixel, 0));
export const same = (first, second) => first.width === second.width && Buffer.compare(first.data, second.data) === 0;

const level = ({ data }, at) => (at % 4 === 3 ? data[at] : (data[at] * data[at | 3]) / 255);

/** Of premultiplied values, since colour means nothing where there is no alpha. */
export function difference(first, second) {
  if (first.width !== second.width || first.height !== second.height) return { worst: Infinity, mean: Infinity };
  let worst = 0;
  let sum = 0;
  let inked = 0;
  for (let at = 0; at < first.data.length; at++) {
    const gap = Math.abs(level(first, at) - level(second, at));
    worst = Math.max(worst, gap);
    sum += gap;
    if (first.data[at | 3] || second.data[at | 3]) inked++;
  }
  return { worst, mean: sum / Math.max(1, inked) };
}

/** Puts a stored frame back in its cell. `turn` is 1 if it is stored clockwise, -1 if counter-clockwise. */
export function rebuild(page, { x, y, w, h }, offset, cell, turn = 0) {
  return paint(cell.w, cell.h, (column, row) => {
    const [u, v] = [column - offset.x, row - offset.y];
    if (u < 0 || v < 0 || u >= w || v >= h) return [0, 0, 0, 0];
    if (turn === 0) return pixelAt(page, x + u, y + v);
    return turn > 0 ? pixelAt(page, x + h - 1 - v, y + u) : pixelAt(page, x + v, y + w - 1 - u);
  });
}

/** Peak signal to noise, over the premultiplied pixels that either picture inks. */
export function decibels(first, second) {
  let error = 0;
  let inked = 0;
  for (let at = 0; at < first.data.length; at++) {
    if (!first.data[at | 3] && !second.data[at | 3]) continue;
    error += (level(first, at) - level(second, at)) ** 2;
    inked++;
  }
  return 10 * Math.log10((255 ** 2 * inked) / error);
}

/** The mean of `samples` by `samples` straight colours in each pixel, weighted by their alpha. */
export function averaged(width, height, samples, colorAt) {
  return paint(width, height, (x, y) => {
    const sums = [0, 0, 0, 0];
    for (let at = 0; at < samples ** 2; at++) {
      const color = colorAt(x + ((at % samples) + 0.5) / samples, y + (Math.floor(at / samples) + 0.5) / samples);
      for (let channel = 0; channel < 3; channel++) sums[channel] += color[channel] * color[3];
      sums[3] += color[3];
    }
    return sums.map((sum, channel) => Math.round(sum / (channel < 3 ? sums[3] : samples ** 2)));
  });
}
