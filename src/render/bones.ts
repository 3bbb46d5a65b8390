import { apply, type Matrix, type Point, type Rect, TURN } from '../rig/geometry.js';
import { boundsOf, grow } from '../rig/rects.js';
import type { Armature } from '../rig/rig.js';
import type { Context } from './canvas.js';

const COLORS = { outline: '#1b1f2a', bone: '#4fc3f7', joint: '#ffffff', target: '#ff7043' };
/** A joint's radius: a fraction of the skeleton's size at rest, with a minimum in rig units. */
const RADIUS = { fraction: 1 / 70, min: 1.5 };
/** The radius of the ring around an IK target, in joint radii. */
const TARGET_RADII = 2.4;

function boxAround(points: Point[]): Rect | undefined {
  return boundsOf(points.flatMap(({ x, y }) => [x, y]));
}

/** Draws a skeleton's bones as lines and its joints as dots, for `--show-bones` and for rigs without art. */
export class StickFigure {
  /** Each bone that is not a helper, with its nearest ancestor that is not a helper. */
  private readonly joints: { bone: number; parent: number }[] = [];
  /** The IK targets that get a ring: those of DragonBones and SkelForm. */
  private readonly targets: number[];
  private readonly radius: number;

  constructor(
    private readonly armature: Armature,
    rest: Matrix[],
  ) {
    const { bones } = armature;
    for (const [bone, { helper, parent: first }] of bones.entries()) {
      let parent = first;
      while (!helper && bones[parent]?.helper) parent = bones[parent].parent;
      if (!helper) this.joints.push({ bone, parent });
    }
    this.targets = armature.constraints.flatMap((constraint) =>
      constraint.kind === 'world-analytic-ik' || constraint.kind === 'fabrik-ik' ? constraint.target : [],
    );
    const { width = 0, height = 0 } = boxAround(this.lines(rest).flat()) ?? {};
    this.radius = Math.max(RADIUS.min, RADIUS.fraction * Math.max(width, height));
  }

  bounds(bones: Matrix[]): Rect | undefined {
    const box = boxAround(this.lines(bones).flat());
    return box && grow(box, (TARGET_RADII + 0.5) * this.radius);
  }

  /** The context must be in rig space. */
  paint(context: Context, bones: Matrix[]): void {
    const { radius } = this;
    const stroke = (color: string, width: number): void => {
      context.strokeStyle = COLORS.outline;
      context.lineWidth = width + radius / 2;
      context.stroke();
      context.strokeStyle = color;
      context.lineWidth = width;
      context.stroke();
    };
    const circles = (centres: Point[], size: number): void => {
      context.beginPath();
      for (const { x, y } of centres) {
        context.moveTo(x + size, y);
        context.arc(x, y, size, 0, TURN);
      }
    };
    context.lineCap = 'round';
    context.beginPath();
    for (const [from, to] of this.lines(bones)) {
      context.moveTo(from.x, from.y);
      context.lineTo(to.x, to.y);
    }
    stroke(COLORS.bone, radius * 0.7);
    circles(
      this.joints.map(({ bone }) => bones[bone]),
      radius / 2,
    );
    stroke(COLORS.joint, radius);
    circles(
      this.targets.map((target) => bones[target]),
      TARGET_RADII * radius,
    );
    stroke(COLORS.target, radius / 2);
  }

  /** The lines to draw: from each bone's parent to the bone, and from the bone to its tip. */
  private lines(bones: Matrix[]): [Point, Point][] {
    return this.joints.flatMap(({ bone, parent }): [Point, Point][] => [
      [bones[parent] ?? bones[bone], bones[bone]],
      [bones[bone], apply(bones[bone], this.armature.bones[bone].length, 0)],
    ]);
  }
}
