/** Writes a Spine JSON skeleton in the binary layout of its own version. */

const INHERIT = ['normal', 'onlyTranslation', 'noRotationOrReflection', 'noScale', 'noScaleOrReflection'];
const ATTACHMENTS = ['region', 'boundingbox', 'mesh', 'linkedmesh', 'path', 'point', 'clipping'];
const SEQUENCE = ['hold', 'once', 'loop', 'pingpong', 'onceReverse', 'loopReverse', 'pingpongReverse'];
const TYPES = ['ik', 'path', 'transform', 'physics', 'slider'];
const PROPERTIES = ['rotate', 'x', 'y', 'scaleX', 'scaleY', 'shearY'];
const OFFSETS = ['rotation', 'x', 'y', 'scaleX', 'scaleY', 'shearY'];
const SCALE_Y = ['none', 'uniform', 'volume'];
const BONE_KEYS = 'rotate translate translatex translatey scale scalex scaley shear shearx sheary inherit'.split(' ');
const PHYSICS_KEYS = ['inertia', 'strength', 'damping', '', 'mass', 'wind', 'gravity', 'mix', 'reset'];

const indexIn = (names, name) => names.findIndex((other) => other.toLowerCase() === name.toLowerCase());
const entries = (object = {}) => Object.entries(object);
const bits = (...flags) => [flags.reduce((byte, flag, bit) => byte | (flag ? 1 << bit : 0), 0)];
const bool = (...values) => values.map((value) => (value ? 1 : 0));
const v = (value) => (value >>> 0 < 128 ? [value] : [(value & 127) | 128, v(value >>> 7)]);
const zigzag = (value) => v((value << 1) ^ (value >> 31));
const f = (...values) => values.map((value = 0) => [...new Uint8Array(Float32Array.of(value).buffer)].reverse());
const str = (text) => (text === undefined ? [0] : [v(Buffer.byteLength(text) + 1), ...Buffer.from(text)]);
const hex = (color = 'ffffffff', channels = 4) => [...Buffer.from(`${color}ff`, 'hex').subarray(0, channels)];
const list = (items, write) => [v(items?.length ?? 0), (items ?? []).map(write)];
const u16 = (value) => [value >> 8, value & 255];
const nonZero = (values) => f(...values.filter(Boolean));
const mixBits = (mix = 1) => [mix !== 0, mix !== 0 && mix !== 1];
const mixValue = (mix = 1) => (mix === 0 || mix === 1 ? [] : f(mix));

class Encoder {
  strings = [];

  constructor(json, editorData) {
    const version = Number(json.skeleton.spine.slice(0, 3).replace('.', ''));
    const skins = version < 38 ? entries(json.skins).map(([name, attachments]) => ({ name, attachments })) : json.skins;
    const base = skins.filter(({ name, attachments }) => name === 'default' && entries(attachments).length > 0);
    Object.assign(this, { json, editorData, version, base: base[0] });
    this.named = skins.filter(({ name }) => name !== 'default');
    this.skins = [...base, ...this.named];
    this.types = version < 42 ? ['ik', 'transform', 'path'] : ['ik', 'transform', 'path', 'physics'];
  }

  from = (version, ...bytes) => (this.version >= version ? bytes : []);
  extra = (...bytes) => (this.editorData ? bytes : []);
  at = (items, name) => v(items.findIndex((item) => item.name === name));
  bone = (name) => this.at(this.json.bones, name);
  slot = (name) => this.at(this.json.slots, name);
  place = (type, name) =>
    (this.json.constraints ?? this.json[type]).findIndex((item) => item.name === name && (item.type ?? type) === type);

  ref(text) {
    if (this.version < 38 || text === undefined) return str(text);
    if (!this.strings.includes(text)) this.strings.push(text);
    return v(this.strings.indexOf(text) + 1);
  }

  mixes(owner, isKey = false) {
    const { rotateMix = 1, translateMix = 1, scaleMix = 1, shearMix = 1 } = owner;
    if (this.version < 40) return [rotateMix, translateMix, scaleMix, shearMix];
    const driven = entries(owner.properties).flatMap(([, { to }]) => Object.keys(to));
    const unless = (property, mix) => (owner.type === 'transform' && !driven.includes(property) ? 0 : mix);
    const [x, scaleX] = [unless('x', owner.mixX ?? 1), unless('scaleX', owner.mixScaleX ?? 1)];
    const scaleY = owner.mixScaleY ?? (isKey && this.version >= 43 ? 1 : scaleX);
    const mixes = [owner.mixRotate ?? 1, x, owner.mixY ?? x, scaleX, scaleY, owner.mixShearY ?? 1];
    return mixes.map((mix, at) => unless(PROPERTIES[at], mix));
  }

  pathMixes = (owner) => f(...this.mixes(owner).slice(0, this.version < 40 ? 2 : 3));
  ikSwitches = (ik) => [ik.bendPositive === false ? 255 : 1, this.from(37, bool(ik.compress, ik.stretch))];

  ik(ik) {
    const links = [list(ik.bones, this.bone), this.bone(ik.target)];
    if (this.version < 42)
      return [
        links,
        f(ik.mix ?? 1),
        this.from(38, f(ik.softness)),
        this.ikSwitches(ik),
        this.from(37, bool(ik.uniform)),
      ];
    const switches =
      this.version < 43
        ? [ik.bendPositive ?? true, ik.compress, ik.stretch, ik.uniform]
        : [ik.scaleY, ik.bendPositive === false, ik.compress, ik.stretch];
    const flags = bits(ik.skin, ...switches, ...mixBits(ik.mix), ik.softness);
    return [links, flags, ik.scaleY ? indexIn(SCALE_Y, ik.scaleY) : [], mixValue(ik.mix), nonZero([ik.softness])];
  }

  transform(item) {
    const links = [list(item.bones, this.bone), this.bone(item.source ?? item.target)];
    const [offsets, mixes] = [OFFSETS.map((key) => item[key]), this.mixes(item)];
    if (this.version < 42) return [links, this.from(36, bool(item.local, item.relative)), f(...offsets, ...mixes)];
    if (this.version < 43) {
      const [first, second] = [offsets.slice(0, 5), [offsets[5], ...mixes]];
      return [
        links,
        bits(item.skin, item.local, item.relative, ...first),
        nonZero(first),
        bits(...second),
        nonZero(second),
      ];
    }
    const target = ([name, to]) => [PROPERTIES.indexOf(name), f(to.offset, to.max ?? 1, to.scale ?? 1)];
    const sources = entries(item.properties).map(([name, { offset, to }]) => [
      [PROPERTIES.indexOf(name), f(offset)],
      list(entries(to), target),
    ]);
    const [flags] = bits(item.skin, item.localSource, item.localTarget, item.additive, item.clamp);
    return [
      links,
      flags + 32 * sources.length,
      sources,
      bits(...offsets),
      nonZero(offsets),
      bits(...mixes),
      nonZero(mixes),
    ];
  }

  path(item) {
    const links = [list(item.bones, this.bone), this.slot(item.slot ?? item.target)];
    const modes = [
      indexIn(['fixed', 'percent'], item.positionMode ?? 'percent'),
      indexIn(['length', 'fixed', 'percent', 'proportional'], item.spacingMode ?? 'length'),
      indexIn(['tangent', 'chain', 'chainScale'], item.rotateMode ?? 'tangent'),
    ];
    const values = [f(item.position, item.spacing), this.pathMixes(item)];
    if (this.version < 42) return [links, modes, f(item.rotation), values];
    const packed = modes[0] + 2 * modes[1] + 8 * modes[2];
    const flags = (this.version < 43 ? packed : 2 * packed + bool(item.skin)[0]) + (item.rotation ? 128 : 0);
    return [this.version < 43 ? bool(item.skin) : [], links, flags, nonZero([item.rotation]), values];
  }

  physics(item) {
    const scale = { uniform: -1 - item.scaleX, volume: -2 - item.scaleX }[item.scaleY] ?? item.scaleX;
    const amounts = [item.x, item.y, item.rotate, scale, item.shearX, item.limit];
    const [inertia, damping] = this.version < 43 ? [1, 1] : [0.5, 0.85];
    const globals = PHYSICS_KEYS.slice(0, -1)
      .filter(Boolean)
      .map((key) => item[`${key}Global`]);
    return [
      [this.bone(item.bone), bits(item.skin, ...amounts, item.mass), nonZero(amounts), item.fps ?? 60],
      [f(item.inertia ?? inertia, item.strength ?? 100, item.damping ?? damping), item.mass ? f(1 / item.mass) : []],
      [f(item.wind, item.gravity), bits(...globals, 'mix' in item), 'mix' in item ? f(item.mix) : []],
    ];
  }

  slider(item) {
    return [
      bits(item.skin, item.loop, item.additive, item.time, ...mixBits(item.mix), item.bone, item.local),
      [nonZero([item.time]), mixValue(item.mix)],
      item.bone
        ? [this.bone(item.bone), f(item.from), PROPERTIES.indexOf(item.property), f(item.to, item.scale ?? 1)]
        : [],
    ];
  }

  constraints() {
    const { json, version } = this;
    if (version >= 43) return list(json.constraints, (c) => [str(c.name), TYPES.indexOf(c.type), this[c.type](c)]);
    const skin = (item) => (version >= 38 && version < 42 ? bool(item.skin) : []);
    return this.types.map((type) => list(json[type], (c) => [str(c.name), v(c.order ?? 0), skin(c), this[type](c)]));
  }

  points({ vertices }, count) {
    if (vertices.length === 2 * count) return f(...vertices);
    const rest = [...vertices];
    const vertex = () => list(Array.from({ length: rest.shift() }), () => [v(rest.shift()), f(...rest.splice(0, 3))]);
    return [this.from(43, v(count + (vertices.length - count) / 4)), Array.from({ length: count }, vertex)];
  }

  attachment(item) {
    const type = (item.parent ?? item.source) ? 'linkedmesh' : (item.type ?? 'region');
    const count = item.vertexCount ?? item.uvs?.length / 2;
    const weighted = item.vertices?.length !== 2 * count;
    const isOld = this.version < 42;
    const shape = item.vertices && [isOld ? bool(weighted) : [], this.points(item, count)];
    const { count: frames, start = 1, digits = 0, setup = 0 } = item.sequence ?? {};
    const sequence = item.sequence ? [frames, start, digits, setup].map(v) : [];
    const [size, color] = [this.extra(f(item.width, item.height)), this.extra(hex())];
    const placement = f(item.x, item.y, item.scaleX ?? 1, item.scaleY ?? 1, item.width, item.height);
    const [owned, constantSpeed] = [item.timelines ?? item.deform ?? true, item.constantSpeed ?? true];
    const plain = {
      boundingbox: () => [v(count), shape, color],
      path: () => [isOld ? bool(item.closed, constantSpeed) : [], v(count), shape, f(...item.lengths), color],
      point: () => [f(item.rotation, item.x, item.y), color],
      clipping: () => [this.slot(item.end ?? this.json.slots.at(-1).name), v(count), shape, color],
    }[type]?.();
    if (isOld) {
      const [path, tint, frames] = [this.ref(item.path), hex(item.color), this.from(41, bool(item.sequence), sequence)];
      const edges = this.extra(list([0, 2], u16));
      const drawn = {
        region: () => [path, f(item.rotation), placement, tint, frames],
        mesh: () => [path, tint, v(count), f(...item.uvs), list(item.triangles, u16), shape, 0, frames, edges, size],
        linkedmesh: () => [path, tint, this.ref(item.skin), this.ref(item.parent), bool(owned), frames, size],
      }[type]?.();
      return [this.ref(item.name), ATTACHMENTS.indexOf(type), plain ?? drawn];
    }
    const high = {
      boundingbox: [weighted],
      path: [item.closed, constantSpeed, weighted],
      point: [],
      clipping: [weighted, item.convex, item.inverse],
    }[type] ?? [
      item.path,
      item.color,
      item.sequence,
      { region: item.rotation, mesh: weighted }[type] ?? (owned && type !== 'region'),
    ];
    const picture = [item.path ? this.ref(item.path) : [], item.color ? hex(item.color) : [], sequence];
    const drawn = {
      region: () => [nonZero([item.rotation]), placement],
      mesh: () => [
        [v(2 * count - 2 - item.triangles.length / 3), v(count), shape, f(...item.uvs), item.triangles.map(v)],
        [this.from(43, 0), this.extra(list([0, 2], v)), size],
      ],
      linkedmesh: () => [
        [this.from(43, this.slot(item.slot)), this.at(this.skins, item.skin ?? 'default')],
        [this.ref(item.parent ?? item.source), size],
      ],
    }[type]?.();
    const flags = ATTACHMENTS.indexOf(type) + 8 * bits(item.name, ...high)[0];
    return [flags, item.name ? this.ref(item.name) : [], plain ?? [picture, drawn]];
  }

  contents = (skin) =>
    list(entries(skin?.attachments), ([slot, items]) => [
      this.slot(slot),
      list(entries(items), ([key, item]) => [this.ref(key), this.attachment({ slot, ...item })]),
    ]);

  skin(skin) {
    const places = (type) => (skin[type] ?? []).map((name) => this.place(type, name));
    const members =
      this.version < 43 ? this.types.map((type) => list(places(type), v)) : list(TYPES.flatMap(places), v);
    const name = this.version < 42 ? this.ref(skin.name) : [str(skin.name), this.extra(hex())];
    return [name, this.from(38, list(skin.bones, this.bone), members), this.contents(skin)];
  }

  curve({ curve, c2 = 0, c3 = 1, c4 = 1 }) {
    if (curve === undefined || curve === 'stepped') return bool(curve);
    return [2, Array.isArray(curve) ? f(...curve) : f(curve, c2, c3, c4)];
  }

  plain = (keys, values) => list(keys, (key) => [f(key.time), values(key)]);

  curved(keys, values, late = (_key) => []) {
    const write = (key, at) =>
      this.version < 40
        ? [f(key.time), values(key), late(key), at < keys.length - 1 ? this.curve(key) : []]
        : [f(key.time), values(key), at > 0 ? this.curve(keys[at - 1]) : [], late(key)];
    return [v(keys.length), this.from(40, 0), keys.map(write)];
  }

  ikKeys(keys) {
    if (this.version < 42)
      return this.curved(keys, (key) => [f(key.mix ?? 1), this.from(38, f(key.softness))], this.ikSwitches);
    const write = (key, at) => {
      const { curve } = keys[at - 1] ?? {};
      const switches = [key.softness, key.bendPositive ?? true, key.compress, key.stretch];
      return [
        bits(...mixBits(key.mix), ...switches, curve === 'stepped', Array.isArray(curve)),
        [f(key.time), mixValue(key.mix), nonZero([key.softness]), Array.isArray(curve) ? f(...curve) : []],
      ];
    };
    return [v(keys.length), 0, keys.map(write)];
  }

  slotKeys = (kind, keys) =>
    kind === 'attachment'
      ? this.plain(keys, ({ name }) => this.ref(name ?? undefined))
      : this.curved(keys, ({ color, light, dark, value = 0 }) =>
          kind === 'alpha'
            ? Math.round(255 * value)
            : [
                hex(color ?? light, /^rgb2?$/.test(kind) ? 3 : 4),
                kind === 'twoColor' ? 0 : [],
                dark ? hex(dark, 3) : [],
              ],
        );

  boneKeys = (kind, keys) => {
    if (kind === 'inherit') return this.plain(keys, ({ inherit = 'normal' }) => indexIn(INHERIT, inherit));
    const unit = kind.startsWith('scale') ? 1 : 0;
    const isPair = ['translate', 'scale', 'shear'].includes(kind);
    return this.curved(keys, (key) => (isPair ? f(key.x ?? unit, key.y ?? unit) : f(key.value ?? key.angle ?? unit)));
  };

  deform = (keys) =>
    this.curved(
      keys,
      () => [],
      ({ offset = 0, vertices = [] }) => (vertices.length > 0 ? [v(vertices.length), v(offset), f(...vertices)] : 0),
    );

  sequence(keys) {
    let delay = 0;
    return this.plain(keys, (key) => {
      delay = key.delay ?? delay;
      return [0, 0, u16(16 * (key.index ?? 0) + indexIn(SEQUENCE, key.mode ?? 'hold')), f(delay)];
    });
  }

  event(key) {
    const event = this.json.events[key.name];
    const { int = 0, float, volume = 1, balance } = { ...event, ...key };
    const text =
      this.version < 42
        ? [bool(key.string !== undefined), key.string === undefined ? [] : str(key.string)]
        : str(key.string);
    return [
      v(Object.keys(this.json.events).indexOf(key.name)),
      zigzag(int),
      f(float),
      text,
      event.audio ? f(volume, balance) : [],
    ];
  }

  animation(clip) {
    const { version } = this;
    const group = (owners, owner, write) => list(entries(owners), ([name, value]) => [owner(name), write(value)]);
    const byKind = (owners, owner, kinds, write) =>
      group(owners, owner, (timelines) =>
        list(entries(timelines), ([kind, keys]) => [kinds.indexOf(kind), write(kind, keys)]),
      );
    const of = (type) => (name) => v(this.place(type, name));
    const values = (keys, unit) => this.curved(keys, ({ value = unit }) => f(value));
    const order = (keys, slot) =>
      this.plain(keys, ({ offsets }) => list(offsets, (move) => [slot(move.slot), v(move.offset)]));
    const slotKinds = version < 40 ? ['color', 'twoColor'] : ['rgba', 'rgb', 'rgba2', 'rgb2', 'alpha'];
    const attachments = (items) =>
      version < 41
        ? group(items, (key) => this.ref(key), this.deform)
        : list(
            entries(items).flatMap(([key, timelines]) => entries(timelines).map((timeline) => [key, ...timeline])),
            ([key, kind, keys]) => [this.ref(key), bool(kind === 'sequence'), this[kind](keys)],
          );
    return [
      this.from(40, 0),
      byKind(clip.slots, this.slot, ['attachment', ...slotKinds], this.slotKeys),
      byKind(
        clip.bones,
        this.bone,
        version < 40 ? ['rotate', 'translate', 'scale', 'shear'] : BONE_KEYS,
        this.boneKeys,
      ),
      group(clip.ik, of('ik'), (keys) => this.ikKeys(keys)),
      group(clip.transform, of('transform'), (keys) => this.curved(keys, (key) => f(...this.mixes(key, true)))),
      byKind(clip.path ?? clip.paths, of('path'), ['position', 'spacing', 'mix'], (kind, keys) =>
        this.curved(keys, (key) => (kind === 'mix' ? this.pathMixes(key) : f(key.value ?? key[kind]))),
      ),
      this.from(
        42,
        byKind(
          clip.physics,
          (name) => (name ? v(this.place('physics', name) + 1) : 0),
          PHYSICS_KEYS,
          (kind, keys) =>
            kind === 'reset' ? this.plain(keys, () => []) : values(keys, kind === 'mix' && version >= 43 ? 1 : 0),
        ),
      ),
      this.from(
        43,
        byKind(clip.slider, of('slider'), ['time', 'mix'], (_, keys) => values(keys, 1)),
      ),
      group(
        clip.attachments ?? clip.deform,
        (skin) => this.at(this.skins, skin),
        (slots) => group(slots, this.slot, attachments),
      ),
      order(clip.drawOrder, this.slot),
      this.from(
        43,
        list(clip.drawOrderFolder, ({ slots, keys }) => [
          list(slots, this.slot),
          order(keys, (slot) => v(slots.indexOf(slot))),
        ]),
      ),
      this.plain(clip.events, (key) => this.event(key)),
      this.from(43, this.extra(hex())),
    ];
  }

  boneEntry(bone) {
    const [length, mode] = [f(bone.length), indexIn(INHERIT, bone.inherit ?? bone.transform ?? 'normal')];
    return [
      [str(bone.name), bone.parent ? this.bone(bone.parent) : []],
      f(bone.rotation, bone.x, bone.y, bone.scaleX ?? 1, bone.scaleY ?? 1, bone.shearX, bone.shearY),
      [this.version < 43 ? [length, mode] : [mode, length], this.from(38, bool(bone.skin))],
      this.extra(hex(), this.from(42, str('circle')), this.from(43, f(1, 0)), this.from(42, 1)),
    ];
  }

  slotEntry = (slot) => [
    [str(slot.name), this.bone(slot.bone), hex(slot.color), this.from(36, slot.dark ? [0, hex(slot.dark, 3)] : hex())],
    [this.ref(slot.attachment), indexIn(['normal', 'additive', 'multiply', 'screen'], slot.blend ?? 'normal')],
    this.extra(this.from(42, 1)),
  ];

  eventEntry = ([name, { int = 0, float, string, audio, volume = 1, balance }]) => [
    [this.version < 42 ? this.ref(name) : str(name), zigzag(int), f(float), str(string)],
    this.from(37, str(audio), audio ? f(volume, balance) : []),
  ];

  file() {
    const { json, version } = this;
    const { spine, fps = 30, images, referenceScale = 100 } = json.skeleton;
    const sliders = (json.constraints ?? []).filter(({ type }) => type === 'slider');
    const body = [
      list(json.bones, (bone) => this.boneEntry(bone)),
      list(json.slots, this.slotEntry),
      this.constraints(),
      [this.contents(this.base), list(this.named, (skin) => this.skin(skin))],
      list(entries(json.events), this.eventEntry),
      list(entries(json.animations), ([name, clip]) => [str(name), this.animation(clip)]),
      sliders.map(({ animation }) => v(Object.keys(json.animations).indexOf(animation))),
    ];
    return [
      // A hash may begin like JSON.
      [version < 40 ? str('h'.repeat(27)) : [...Buffer.from('{"hash":')], str(spine)],
      [this.from(38, f(0, 0)), f(100, 100), this.from(42, f(referenceScale)), bool(this.editorData)],
      [this.extra(f(fps), str(images), this.from(37, 0)), this.from(38, list(this.strings, str)), body],
    ];
  }
}

export function spineBinary(json, { editorData = true } = {}) {
  return Buffer.from(new Encoder(json, editorData).file().flat(Infinity));
}
