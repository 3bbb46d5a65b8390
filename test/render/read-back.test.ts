import { createCanvas, ImageData } from '@napi-rs/canvas';
import { expect, test } from 'vitest';
import { Kernels } from '../../src/render/kernels.js';
import { readBack } from '../../src/render/read-back.js';
import { averaged, paint } from '../support/pictures.js';
import { CLEAR } from './draws.js';

const sampleAt = (x, y) => ((x + 2 * y) % 7 < 2 ? CLEAR : [(x * 5) & 255, (y * 3) & 255, (x * y) & 255, 255]);

test.each([1, 2, 3, 8])('a frame of many bands is the mean of its samples, %i along a pixel', (factor) => {
  const size = { width: 131, height: Math.ceil(600 / factor) };
  const { width, height, data } = paint(136 * factor, size.height * factor + 5, sampleAt);
  const canvas = createCanvas(width, height);
  canvas.getContext('2d').putImageData(new ImageData(new Uint8ClampedArray(data), width, height), 0, 0);

  const frame = readBack(new Kernels(), canvas, size, factor);
  const expected = averaged(size.width, size.height, factor, (x, y) =>
    sampleAt(Math.floor(x * factor), Math.floor(y * factor)),
  );
  expect(frame.data).toHaveLength(expected.data.length);
  expect(frame.data.filter((level, at) => Math.abs(level - expected.data[at]) > 1)).toHaveLength(0);
});
