// The entry point of every thread.
import * as measuring from '../frames/on-thread.js';
import * as frames from '../png-frames/on-thread.js';
import * as sheet from '../sheet/on-thread.js';
import { serve } from '../threads/serve.js';
import * as video from '../video/on-thread.js';

serve({ ...measuring, ...frames, ...sheet, ...video });
