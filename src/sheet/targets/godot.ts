import { framesOf, holdsOf, type Sheet, type SheetClip, type SheetFrame, spriteKey } from '../sheet.js';
import { extrasFile } from './extras.js';
import type { Target } from './target.js';
import { textFile } from './text.js';

/** What differs between the text resources (.tres) of Godot 3 and Godot 4. */
interface Dialect {
  format: number;
  textureType: string;
  id(prefix: string, index: number): string;
  namePrefix: string;
  frames(clip: SheetClip, texture: (frame: SheetFrame) => string): string[];
  /** The metadata line with the node `offset` that puts the pivot on the node's origin. `%` stands for the value. */
  offsetProperty: string;
}

function quoted(text: string): string {
  return `"${text.replace(/\p{Cc}/gu, ' ').replace(/["\\]/g, '\\$&')}"`;
}

function float(value: number): string {
  return Number.isInteger(value) ? `${value}.0` : String(value);
}

function spriteFrames(sheet: Sheet, dialect: Dialect): string[] {
  const { cell, pivot } = sheet;
  const pictures = new Map(framesOf(sheet).map((frame) => [spriteKey(frame), frame]));
  const ids = new Map([...pictures.keys()].map((key, index) => [key, dialect.id('frame', index)]));
  const pages = sheet.pages.map(
    ({ image }, page) =>
      `[ext_resource type="${dialect.textureType}" path=${quoted(image)} id=${dialect.id('page', page)}]`,
  );
  const textures = [...pictures].flatMap(([key, { page, rect, offset }]) => [
    '',
    `[sub_resource type="AtlasTexture" id=${ids.get(key)}]`,
    `atlas = ExtResource(${dialect.id('page', page)})`,
    `region = Rect2(${rect.x}, ${rect.y}, ${rect.width}, ${rect.height})`,
    `margin = Rect2(${offset.x}, ${offset.y}, ${cell.width - rect.width}, ${cell.height - rect.height})`,
    'filter_clip = true',
  ]);
  const animations = sheet.clips.map((clip) => {
    const frames = dialect.frames(clip, (frame) => `SubResource(${ids.get(spriteKey(frame))})`);
    return `{\n"name": ${dialect.namePrefix}${quoted(clip.name)},\n"speed": ${float(clip.fps)},\n"loop": ${clip.loops},\n"frames": [${frames.join(', ')}]\n}`;
  });
  return [
    `[gd_resource type="SpriteFrames" load_steps=${pages.length + pictures.size + 1} format=${dialect.format}]`,
    '',
    ...pages,
    ...textures,
    '',
    '[resource]',
    `animations = [${animations.join(', ')}]`,
    dialect.offsetProperty.replace('%', `Vector2(${-pivot.x}, ${-pivot.y})`),
  ];
}

function godotTarget(engine: string, dialect: Dialect): Target {
  return {
    engine,
    unnamedFrames: true,
    premultipliedSetup:
      "turn off Fix Alpha Border in each page's import, and use a CanvasItemMaterial with the blend mode Premultiplied Alpha",
    scaleSetup: "the node's scale",
    write: (sheet) => [extrasFile(sheet), textFile(`${sheet.name}.tres`, spriteFrames(sheet, dialect))],
  };
}

export const godot = godotTarget('Godot', {
  format: 3,
  textureType: 'Texture2D',
  id: (prefix, index) => `"${prefix}${index}"`,
  namePrefix: '&',
  frames: (clip, texture) =>
    holdsOf(clip).map(({ frame, count }) => `{ "texture": ${texture(frame)}, "duration": ${float(count)} }`),
  offsetProperty: 'metadata/offset = %',
});

export const godot3 = godotTarget('Godot 3', {
  format: 2,
  textureType: 'Texture',
  id: (_, index) => String(index + 1),
  namePrefix: '',
  frames: (clip, texture) => clip.frames.map(texture),
  offsetProperty: '__meta__ = { "offset": % }',
});
