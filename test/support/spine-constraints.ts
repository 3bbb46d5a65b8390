import { poseAt, rounded, spineRig } from './armatures.js';
import { VERSIONS } from './spine-rigs.js';

/**
 * Rows of a version and its expected result. `expectedFrom` gives the result from each named version on, as in
 * `{ 3.6: 10, '4.0': 20 }`. Versions before the first named one get no row.
 */
export function byVersion(expectedFrom) {
  const firsts = Object.keys(expectedFrom).sort();
  return VERSIONS.filter((version) => version >= firsts[0]).map((version) => [
    version,
    expectedFrom[firsts.findLast((first) => version >= first)],
  ]);
}

// Each of these gives a function from a version to the constraint as that version spells it.

export const ik =
  (bones, target, more = {}) =>
  () => ({ type: 'ik', bones, target, ...more });

/** Each property of `bones` follows the same property of `target`. A mix that is left out is 0. */
export const transform =
  (bones, target, { rotate = 0, translate = 0, scale = 0, shear = 0 }, { local, relative, ...offsets } = {}) =>
  (version) => {
    const mixes =
      version < '4'
        ? { rotateMix: rotate, translateMix: translate, scaleMix: scale, shearMix: shear }
        : { mixRotate: rotate, mixX: translate, mixScaleX: scale, mixShearY: shear };
    const common = { type: 'transform', bones, ...mixes, ...offsets };
    if (version < '4.3') return { ...common, target, local, relative };
    const names = ['rotate', 'x', 'y', 'scaleX', 'scaleY', 'shearY'];
    const properties = Object.fromEntries(names.map((name) => [name, { to: { [name]: {} } }]));
    return { ...common, source: target, localSource: local, localTarget: local, additive: relative, properties };
  };

/** Moves `bones` along the path in the slot `rail`, and by default does not rotate them. */
export const path =
  (bones, { translate = 1, rotate = 0, ...more } = {}) =>
  (version) => ({
    type: 'path',
    bones,
    [version < '4.3' ? 'target' : 'slot']: 'rail',
    ...(version < '4' ? { rotateMix: rotate, translateMix: translate } : { mixRotate: rotate, mixX: translate }),
    ...more,
  });

/** The parts of a skeleton that hold the constraints, in the order given. They are named `0`, `1` and so on. */
function constraintLists(version, spellings) {
  const all = spellings.map((spell, order) => ({ name: `${order}`, order, ...spell(version) }));
  if (version >= '4.3') return { constraints: all };
  return Object.fromEntries(all.map(({ type }) => [type, all.filter((other) => other.type === type)]));
}

function polar(x, y) {
  const [length, degrees] = rounded([Math.hypot(x, y), (Math.atan2(y, x) * 180) / Math.PI]);
  return { length, degrees };
}

/**
 * Poses a skeleton and gives its bones by name, in Spine's space: y up, and degrees counter-clockwise.
 * `bones` maps names to fields; a bone's parent is `root` by default. `rails` maps skins to the path in the slot `rail`,
 * which is on `railBone`.
 */
export async function solve(
  version,
  { bones, constraints = [], rails = {}, railBone = 'root', chosenSkins = [], clip = {}, time = 0 },
) {
  const boneList = Object.entries(bones).map(([name, { inherit, ...fields }]) => ({
    name,
    parent: 'root',
    [version < '4.2' ? 'transform' : 'inherit']: inherit,
    ...fields,
  }));
  const skins = Object.entries(rails).map(([name, rail]) => [name, { rail: { rail: { type: 'path', ...rail } } }]);
  const parts = {
    bones: [{ name: 'root' }, ...boneList],
    slots: [{ name: 'rail', bone: railBone, attachment: 'rail' }],
    skins: version < '3.8' ? Object.fromEntries(skins) : skins.map(([name, attachments]) => ({ name, attachments })),
    ...constraintLists(version, constraints),
    animations: { go: clip },
  };
  const chosen = chosenSkins.map((name) => Object.keys(rails).indexOf(name));
  const [, ...matrices] = poseAt(await spineRig(parts, version), time, { skins: chosen }).bones;
  return Object.fromEntries(
    matrices.map(({ a, b, c, d, x, y }, index) => [
      boneList[index].name,
      { origin: rounded([x, -y]), xAxis: polar(a, -b), yAxis: polar(-c, d) },
    ]),
  );
}
