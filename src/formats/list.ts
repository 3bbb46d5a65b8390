import { bonanimous } from './bonanimous/format.js';
import { dragonBones } from './dragonbones/format.js';
import type { Format } from './format.js';
import { keyframeStudio } from './keyframe-studio/format.js';
import { skelForm } from './skelform/format.js';
import { spine } from './spine/format.js';

/** Spine comes first, since the hash that begins its binary files can look like the start of any other. */
export const FORMATS: readonly Format[] = [spine, dragonBones, keyframeStudio, skelForm, bonanimous];
