import type { FrameSet } from '../frames/frame-set.js';
import type { MeasuredClip } from '../frames/measured.js';
import type { Settings } from '../options/options.js';
import { eventsOfFrames } from '../pose/events.js';
import { viewMatrix } from '../render/view.js';
import { applyAll, DEGREE, heading, type Matrix, multiply, round } from '../rig/geometry.js';
import type { AtlasBuilder } from './atlas-builder.js';
import { type ClipFrameNames, sheetName } from './names.js';
import type { Sheet, SheetFrame, Socket } from './sheet.js';

/** Builds the Sheet that targets write metadata from, for one FrameSet whose frames are already packed. */
export function describeSheet(
  { premultiply = false }: Settings,
  frameSet: FrameSet,
  frameNames: ClipFrameNames[],
  atlas: AtlasBuilder,
): Sheet {
  const { settings, setup, clips, size } = frameSet;
  const { cell, view } = frameSet.framing;
  const toPixels = viewMatrix(view);
  const socketOf = (inRigSpace: Matrix): Socket => {
    const matrix = multiply(toPixels, inRigSpace);
    return { x: round(matrix.x, 2), y: round(matrix.y, 2), angle: round(heading(matrix) / DEGREE, 2) };
  };
  const framesOf = ({ frames }: MeasuredClip, names: string[]): SheetFrame[] =>
    frames.map((frame, index) => ({
      name: names[index],
      ...atlas.locationOf(frame),
      sockets: frame.sockets.map(([name, matrix]) => [name, socketOf(matrix)]),
      boxes: frame.boxes.map((box) => ({
        ...box,
        points: applyAll(toPixels, box.points).map((value) => round(value, 2)),
      })),
    }));
  return {
    name: sheetName(frameSet, clips[0], size),
    cell: { width: cell.width, height: cell.height },
    pivot: { x: -cell.x, y: -cell.y },
    scale: view.scale,
    resolution: size.resolution,
    isOneOfScales: settings.scale.length > 1,
    hasFrameTemplate: settings.frameName !== undefined,
    // An engine's smoothing would soften the hard edges of an alpha cutoff again.
    filter: settings.alphaCutoff === undefined ? view.filter : 'nearest',
    premultiplied: premultiply,
    pages: atlas.pages,
    grid: atlas.grid,
    clips: clips.map((clip, index) => ({
      name: clip.name,
      id: clip.ids.clip,
      fps: clip.fps,
      loops: clip.loops,
      namePattern: frameNames[index].pattern,
      frames: framesOf(clip, frameNames[index].names),
      events: eventsOfFrames(setup.value.rig, clip).map((event) => ({ ...event, time: round(event.time) })),
    })),
  };
}
