import { snap } from '../../../pose/clock.js';
import { viewMatrix } from '../../../render/view.js';
import { applyAll, DEGREE, heading, multiply, round } from '../../../rig/geometry.js';
import type { FrameEvent, Sheet, SheetFrame } from '../../../sheet/sheet.js';
import { frameNumber } from '../../../support/names.js';
import type { Settings } from '../../options/options.js';
import type { SurveyedTake } from '../../survey.js';
import type { Atlas, SheetSource } from './atlas.js';

function eventsOf({ clip, fps, frames }: SurveyedTake): FrameEvent[] {
  return (clip?.events ?? []).map(({ tick, ...event }) => {
    const time = tick / (clip?.clock.rate ?? 1);
    return { frame: Math.min(frames.length - 1, Math.floor(snap(time * fps))), time: round(time), ...event };
  });
}

/** `sockets` names the bones in each surveyed frame's list. */
export function describeSheet(
  { name, takes, framing }: SheetSource,
  atlas: Atlas,
  sockets: string[],
  settings: Settings,
): Sheet {
  const { cell, view } = framing;
  const toPixels = viewMatrix(view);
  const framesOf = ({ id, frames }: SurveyedTake): SheetFrame[] =>
    frames.map((frame, index) => ({
      name: `${name}/${id}/${frameNumber(index, frames.length)}`,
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
    resolution: settings.scale.length > 1 ? view.scale : 1,
    filter: view.filter,
    premultiplied: settings.premultiply ?? false,
    pages: atlas.pages,
    grid: atlas.grid,
    clips: takes.map((take) => ({
      name: take.name,
      id: take.id,
      fps: take.fps,
      loops: take.loops,
      frames: framesOf(take),
      events: eventsOf(take),
    })),
  };
}
