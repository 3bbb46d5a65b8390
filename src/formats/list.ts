import { bonanimous } from './bonanimous/format.js';
import { dragonBones } from './dragonbones/format.js';
import type { Format } from './format.js';
import { keyframeStudio } from './keyframe-studio/format.js';
import { skelForm } from './skelform/format.js';

export const FORMATS: readonly Format[] = [dragonBones, keyframeStudio, skelForm, bonanimous];
