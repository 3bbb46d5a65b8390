import type { MeasuredArmature, MeasuredClip } from '../../frames/measured.js';
import type { PosedSocket } from '../../pose/draw-list.js';
import { eventsOfFrames } from '../../pose/events.js';
import { viewMatrix } from '../../render/view.js';
import { applyAll, DEGREE, heading, type Matrix, multiply, round } from '../../rig/geometry.js';
import type { Sheet, SheetFrame, Socket } from '../../sheet/sheet.js';
import { groupBy } from '../../support/lists.js';
import type { CommandContext } from '../command.js';
import type { Atlas, SheetSource } from './atlas.js';

/** A marker goes by its own name, with its slot's in front where a bone or another slot has that name too. */
function markerNamer({ clips, sockets }: MeasuredArmature): (marker: PosedSocket) => string {
  const markers = clips.flatMap(({ frames }) => frames.flatMap((frame) => frame.markers));
  const shared = groupBy(markers, ({ name }) => name).filter((all) => all.some(({ slot }) => slot !== all[0].slot));
  const taken = new Set([...sockets, ...shared.map(([{ name }]) => name)]);
  return ({ name, slot }) => (taken.has(name) ? `${slot}/${name}` : name);
}

export function describeSheet(
  { rig, settings }: CommandContext,
  { name, armature, clips, frameNames, size, framing }: SheetSource,
  atlas: Atlas,
): Sheet {
  const { cell, view } = framing;
  const toPixels = viewMatrix(view);
  const markerName = markerNamer(armature);
  const socketOf = (inRig: Matrix): Socket => {
    const matrix = multiply(toPixels, inRig);
    return { x: round(matrix.x, 2), y: round(matrix.y, 2), angle: round(heading(matrix) / DEGREE, 2) };
  };
  const framesOf = ({ frames }: MeasuredClip, names: string[]): SheetFrame[] =>
    frames.map((frame, index) => ({
      name: names[index],
      ...atlas.locationOf(frame),
      sockets: [
        ...frame.sockets.map((bone, at): [string, Socket] => [armature.sockets[at], socketOf(bone)]),
        ...frame.markers.map((marker): [string, Socket] => [markerName(marker), socketOf(marker.matrix)]),
      ],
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
    resolution: size.resolution,
    isOneOfScales: settings.scale.length > 1,
    hasFrameTemplate: settings.frameName !== undefined,
    // An engine's smoothing would soften hard edges again.
    filter: settings.alphaCutoff === undefined ? view.filter : 'nearest',
    premultiplied: settings.premultiply ?? false,
    pages: atlas.pages,
    grid: atlas.grid,
    clips: clips.map((clip, index) => ({
      name: clip.name,
      id: clip.ids.clip,
      fps: clip.fps,
      loops: clip.loops,
      namePattern: frameNames[index].pattern,
      frames: framesOf(clip, frameNames[index].names),
      events: eventsOfFrames(rig, clip).map((event) => ({ ...event, time: round(event.time) })),
    })),
  };
}
