import type { Settings } from './options.js';

/** One of the sizes at which a rig is baked, as the user gave it. */
export interface OutputSize {
  scale: number;
  /** Multiplies the scale and the cell. */
  resolution?: number;
}

export function outputSizes({ scale, resolution }: Pick<Settings, 'scale' | 'resolution'>): OutputSize[] {
  return resolution?.map((each) => ({ scale: scale[0], resolution: each })) ?? scale.map((each) => ({ scale: each }));
}
