import { bonanimous } from './bonanimous/format.js';
import { dragonBones } from './dragonbones/format.js';
import type { Format } from './format.js';
import { keyframeStudio } from './keyframe-studio/format.js';
import { skelForm } from './skelform/format.js';
import { spine } from './spine/format.js';

/**
 * The formats in detection order. Spine is first, since its binary files begin with a hash that can look like the start
 * of any other format.
 */
export const FORMATS: readonly Format[] = [spine, dragonBones, keyframeStudio, skelForm, bonanimous];
