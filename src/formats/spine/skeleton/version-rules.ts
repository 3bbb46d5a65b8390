import type { LocalIkRules, PathRules, SolverRules, TransformRules } from '../../../rig/constraint-rules.js';
import type { PathConstraint } from '../../../rig/constraints.js';
import { TRANSFORM_PROPERTIES } from '../../../rig/values.js';
import type { Version } from '../version.js';

// The solver rules of each Spine version. The rule types say what each rule does, and in which versions.

export function solverRules(version: Version): SolverRules {
  if (version <= 38) return { recovery: 'ignoring-mode', recoversLazily: true, recomputing: 'from-keys' };
  if (version >= 43) return { recovery: 'exact', recoversLazily: true, recomputing: 'if-dirty' };
  return {
    recovery: version === 42 ? 'by-mode' : 'ignoring-mode',
    recoversLazily: false,
    recomputing: 'from-constrained',
  };
}

export function ikRules(version: Version): LocalIkRules {
  return {
    epsilon: version >= 43 ? 1e-5 : 1e-4,
    defersComputing: version >= 43,
    computesAtZeroMix: version <= 38,
    aimsByMode: version >= 38,
    needsNormalMode: version >= 42,
    readsChild: version >= 40 && version <= 42,
    stretchAlignsChild: version >= 40,
    aimsCollapsedLimb: version >= 38,
    keepsShear: version >= 43,
  };
}

export function transformRules(version: Version, isLocal: boolean): TransformRules {
  const isSpine3 = version <= 38;
  const runsOn = TRANSFORM_PROPERTIES.filter((property) => version !== 40 || property !== 'scaleY');
  return {
    runsOn: isSpine3 && isLocal ? [] : runsOn,
    needsPositiveMix: version >= 43 ? [] : isSpine3 ? ['scaleX', 'scaleY', 'skew'] : ['skew'],
    readsPositiveAngle: version >= 43,
    offsetsSkewLast: version <= 42,
    localNeeds: version >= 43 ? 'nothing' : isSpine3 ? 'parents' : 'bones',
    wrapsLocalAngles: version <= 41,
    dividesLocalScale: version <= 42,
    needsPositiveScale: isSpine3,
    skewsKeys: isSpine3,
  };
}

type PathModes = Pick<PathConstraint, 'spacingMode' | 'rotateMode'>;

function scalesSpacing(version: Version, { spacingMode, rotateMode }: PathModes): boolean {
  if (version === 35) return false;
  if (version === 36) return spacingMode === 'length' || rotateMode === 'chainScale';
  return spacingMode !== 'percent';
}

function skipsZeroLengthBones(version: Version, modes: PathModes): boolean {
  if (version === 35 || version >= 40) return false;
  return scalesSpacing(version, modes) || modes.rotateMode === 'chainScale';
}

export function pathRules(version: Version, modes: PathModes): PathRules {
  return {
    needsPositiveMix: version <= 38,
    rotationNeedsPositiveMix: true,
    wrapsOnce: true,
    singularIsMirrored: true,
    scalesSpacing: scalesSpacing(version, modes),
    skipsZeroLengthBones: skipsZeroLengthBones(version, modes),
    stepsBack: version > 35 && version < 43,
    stepsBeforeFirstBone: false,
    zeroStepFollowsTangent: true,
    stretchesPosition: version === 37 || version === 38,
    segmentStart: version <= 36 ? 1e-4 : 0,
    resumesSearch: version >= 43 ? 'on-open-path' : 'always',
    tangents: 'derivative',
    readsAllSkins: version <= 42,
    readsSlotBone: false,
  };
}
