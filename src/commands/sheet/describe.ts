import type { MeasuredClip } from '../../frames/measured.js';
import type { Settings } from '../../options/options.js';
import { snap } from '../../pose/clock.js';
import { viewMatrix } from '../../render/view.js';
import { applyAll, DEGREE, heading, multiply, round } from '../../rig/geometry.js';
import type { FrameEvent, Sheet, SheetFrame } from '../../sheet/sheet.js';
import type { Atlas, SheetSource } from './atlas.js';

function eventsOf({ source, fps, frames }: MeasuredClip): FrameEvent[] {
  return (source?.events ?? []).map(({ tick, ...event }) => {
    const time = tick / (source?.clock.rate ?? 1);
    return { frame: Math.min(frames.length - 1, Math.floor(snap(time * fps))), time: round(time), ...event };
  });
}

/** `sockets` names the bones in each measured frame's list. */
export function describeSheet(
  { name, clips, frameNames, size, framing }: SheetSource,
  atlas: Atlas,
  sockets: string[],
  settings: Settings,
): Sheet {
  const { cell, view } = framing;
  const toPixels = viewMatrix(view);
  const framesOf = ({ frames }: MeasuredClip, names: string[]): SheetFrame[] =>
    frames.map((frame, index) => ({
      name: names[index],
      ...atlas.locationOf(frame),
      sockets: frame.sockets.map((bone, at) => {
        const matrix = multiply(toPixels, bone);
        return [
          sockets[at],
          { x: round(matrix.x, 2), y: round(matrix.y, 2), angle: round(heading(matrix) / DEGREE, 2) },
        ];
      }),
      boxes: frame.boxes.map((box) => ({
        ...box,
        points: applyAll(toPixels, box.points).map((value) => round(value, 2)),
      })),
    }));
  return {
    name,
    cell: { width: cell.width, height: cell.height },
    pivot: { x: -cell.x, y: -cell.y },
    scale: view.scale,
    resolution: size.resolution ?? (settings.scale.length > 1 ? view.scale : 1),
    filter: view.filter,
    premultiplied: settings.premultiply ?? false,
    pages: atlas.pages,
    grid: atlas.grid,
    clips: clips.map((clip, index) => ({
      name: clip.name,
      id: clip.ids.clip,
      fps: clip.fps,
      loops: clip.loops,
      frames: framesOf(clip, frameNames[index]),
      events: eventsOf(clip),
    })),
  };
}
