import { tracksOf } from '../../../rig/clip-queries.js';
import type { Clip } from '../../../rig/clips.js';
import type {
  Constraint,
  LocalAnalyticIk,
  PathConstraint,
  PropertyLink,
  ScaleYMode,
  SliderConstraint,
  SpringConstraint,
  TransformConstraint,
} from '../../../rig/constraints.js';
import { DEGREE } from '../../../rig/geometry.js';
import { TRANSFORM_PROPERTIES, type TransformProperty } from '../../../rig/values.js';
import { damaged, quoteAll } from '../../../support/errors.js';
import type { Fields } from '../../../support/json.js';
import type { ConstraintFields } from './constraint-list.js';
import { ikValues, pathMixes, transformMixes } from './constraint-values.js';
import type { Setup } from './setup.js';
import { choice, entriesOf, NameIndex, PROPERTIES, unitOf } from './values.js';
import { ikRules, pathRules, transformRules } from './version-rules.js';

const PROPERTY_NAMES = Object.keys(PROPERTIES) as (keyof typeof PROPERTIES)[];
/** The editor allows 255 steps a second. Without a limit, a damaged file could make a bake hang. */
const MAX_PHYSICS_STEPS = 1000;

type WithoutCommonFields<Kind extends Constraint> = Omit<Kind, 'name' | 'skinOnly'>;

function scaleYModeOf(fields: Fields): ScaleYMode {
  return choice(fields, 'scaleY', ['none', 'uniform', 'volume']);
}

function readIk(
  { fields, label }: ConstraintFields,
  { boneNames, version }: Setup,
): WithoutCommonFields<LocalAnalyticIk> {
  const bones = boneNames.findAll(fields, 'bones', label);
  if (bones.length < 1 || bones.length > 2) throw damaged(`${label} has ${bones.length} bones, not one or two`);
  const isUniform = fields.boolean('uniform') && (version >= 40 || bones.length === 1);
  return {
    kind: 'local-analytic-ik',
    bones,
    target: boneNames.find(fields.string('target'), label),
    scaleYMode: isUniform ? 'uniform' : scaleYModeOf(fields),
    rest: ikValues(fields),
    rules: ikRules(version),
  };
}

function propertyNamed(parent: Fields, name: string): TransformProperty {
  const known = PROPERTY_NAMES.find((property) => property === name);
  if (!known) throw parent.typeError(name, name, `named one of ${quoteAll(PROPERTY_NAMES)}`);
  return PROPERTIES[known];
}

function propertyLinks(fields: Fields): PropertyLink[] {
  const properties = fields.object('properties');
  return entriesOf(properties).flatMap(([fromName, source]) =>
    entriesOf(source.object('to')).map(([toName, target]) => {
      const [from, to] = [propertyNamed(properties, fromName), propertyNamed(source.object('to'), toName)];
      return {
        from,
        fromOffset: source.number('offset') * unitOf(from),
        to,
        toOffset: target.number('offset') * unitOf(to),
        scale: (target.number('scale', 1) * unitOf(to)) / unitOf(from),
        limit: fields.boolean('clamp') ? target.number('max', 1) * unitOf(to) : undefined,
      };
    }),
  );
}

/** Before Spine 4.3, each property follows the same property of the source. */
const IDENTITY_LINKS = TRANSFORM_PROPERTIES.map((to) => ({ from: to, fromOffset: 0, to, toOffset: 0, scale: 1 }));

function readTransform(
  { fields, label }: ConstraintFields,
  { boneNames, version }: Setup,
): WithoutCommonFields<TransformConstraint> {
  const hasLinks = version >= 43;
  const links = hasLinks ? propertyLinks(fields) : IDENTITY_LINKS;
  const writesLocal = fields.boolean(hasLinks ? 'localTarget' : 'local');
  return {
    kind: 'transform',
    bones: boneNames.findAll(fields, 'bones', label),
    source: boneNames.find(fields.string(hasLinks ? 'source' : 'target'), label),
    readsLocal: fields.boolean(hasLinks ? 'localSource' : 'local'),
    writesLocal,
    additive: fields.boolean(hasLinks ? 'additive' : 'relative'),
    offsets: {
      rotation: fields.number('rotation') * DEGREE,
      x: fields.number('x'),
      y: fields.number('y'),
      scaleX: fields.number('scaleX'),
      scaleY: fields.number('scaleY'),
      skew: fields.number('shearY') * DEGREE,
    },
    links,
    rest: transformMixes(fields, version, (property) => links.some(({ to }) => to === property)),
    rules: transformRules(version, writesLocal),
  };
}

function readPath({ fields, label }: ConstraintFields, setup: Setup): WithoutCommonFields<PathConstraint> {
  const { boneNames, slotNames, version } = setup;
  const modes = {
    positionMode: choice(fields, 'positionMode', ['percent', 'fixed']),
    spacingMode: choice(fields, 'spacingMode', ['length', 'fixed', 'percent', 'proportional']),
    rotateMode: choice(fields, 'rotateMode', ['tangent', 'chain', 'chainScale']),
  };
  return {
    kind: 'path',
    bones: boneNames.findAll(fields, 'bones', label),
    slot: slotNames.find(fields.string(version >= 43 ? 'slot' : 'target'), label),
    ...modes,
    rotateOffset: fields.number('rotation') * DEGREE,
    rest: { position: fields.number('position'), spacing: fields.number('spacing'), ...pathMixes(fields, version) },
    rules: pathRules(version, modes),
  };
}

function readPhysics(
  { fields, label }: ConstraintFields,
  { root, boneNames, version }: Setup,
): WithoutCommonFields<SpringConstraint> {
  const amount = (key: string): number => Math.max(0, fields.number(key));
  const stepsPerSecond = fields.number('fps', 60);
  if (stepsPerSecond <= 0 || stepsPerSecond > MAX_PHYSICS_STEPS) {
    throw fields.typeError('fps', stepsPerSecond, `above 0 and at most ${MAX_PHYSICS_STEPS}`);
  }
  return {
    kind: 'spring',
    bones: [boneNames.find(fields.string('bone'), label)],
    amounts: {
      x: amount('x'),
      y: amount('y'),
      rotation: amount('rotate'),
      scaleX: amount('scaleX'),
      shearX: amount('shearX'),
    },
    speedLimit: fields.number('limit', 5000),
    stepsPerSecond,
    forceScale: root.object('skeleton').number('referenceScale', 100),
    scaleYMode: version >= 43 ? scaleYModeOf(fields) : 'none',
    interpolates: version >= 43,
    rest: {
      inertia: fields.number('inertia', version >= 43 ? 0.5 : 1),
      strength: fields.number('strength', 100),
      damping: fields.number('damping', version >= 43 ? 0.85 : 1),
      mass: fields.number('mass', 1),
      wind: fields.number('wind'),
      gravity: fields.number('gravity'),
      mix: fields.number('mix', 1),
    },
  };
}

function driverOf({ fields, label }: ConstraintFields, { boneNames }: Setup): SliderConstraint['driver'] {
  if (!fields.has('bone')) return undefined;
  const property = PROPERTIES[choice(fields, 'property', PROPERTY_NAMES)];
  return {
    bone: boneNames.find(fields.string('bone'), label),
    property,
    local: fields.boolean('local'),
    from: fields.number('from') * unitOf(property),
    to: fields.number('to'),
    scale: fields.number('scale', 1) / unitOf(property),
  };
}

function readSlider(
  constraint: ConstraintFields,
  setup: Setup,
  clips: Clip[],
  clipNames: NameIndex,
): WithoutCommonFields<SliderConstraint> {
  const { fields, label } = constraint;
  const clip = clipNames.find(fields.string('animation'), label);
  const tracks = tracksOf(clips[clip]);
  return {
    kind: 'slider',
    bones: [...new Set(tracks.flatMap((track) => (track.target === 'bones' ? track.index : [])))],
    clip,
    additive: fields.boolean('additive'),
    loops: fields.boolean('loop'),
    driver: driverOf(constraint, setup),
    rest: { time: fields.number('time'), mix: fields.number('mix', 1) },
  };
}

const READERS = { ik: readIk, transform: readTransform, path: readPath, physics: readPhysics, slider: readSlider };

export function readConstraints(running: ConstraintFields[], setup: Setup, clips: Clip[]): Constraint[] {
  const clipNames = new NameIndex(
    'clip',
    clips.map(({ name }) => name),
  );
  return running.map((constraint) => ({
    name: constraint.fields.string('name'),
    skinOnly: constraint.fields.boolean('skin'),
    ...READERS[constraint.type](constraint, setup, clips, clipNames),
  }));
}
