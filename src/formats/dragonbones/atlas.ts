import { posix } from 'node:path';
import { type Image, type Region, uprightSize } from '../../rig/attachments.js';
import type { Rect } from '../../rig/geometry.js';
import { enforce } from '../../rig/limits.js';
import { totalArea } from '../../rig/rects.js';
import { damaged, quote, quoteAll, RigbakeError } from '../../support/errors.js';
import { foldName } from '../../support/names.js';
import type { Located, Source } from '../format.js';
import type { RigFolder } from '../support/folder.js';
import { readImage } from '../support/image.js';
import { Fields } from '../support/json.js';
import { glanceAt } from '../support/text.js';

const IMAGE_EXTENSIONS = ['.png', '.webp', '.jpg', '.jpeg'];

export interface Texture {
  region: Region;
  /** The untrimmed picture, relative to the top-left of the stored pixels. */
  frame: Rect;
  /** Stored pixels to a rig unit. */
  scale: number;
}

interface Atlas extends Located {
  fields: Fields;
  embedded?: boolean;
}

function openAtlas({ folder, path }: Located): Atlas {
  const fields = Fields.parse(folder.read(path), folder.label(path));
  if (fields.has('SubTexture')) return { folder, path, fields };
  throw new RigbakeError(
    'it is not a DragonBones atlas',
    'Give the JSON file that lists SubTexture.',
    folder.label(path),
  );
}

/** Pages are numbered from 0 or from 1. One may be missing in between. */
function numberedPages(folder: RigFolder, prefix: string): string[] {
  const pages: string[] = [];
  for (let page = 0, misses = 0; misses < 3; page++) {
    const found = folder.find(`${prefix}_${page}.json`);
    misses = found === undefined ? misses + 1 : 0;
    if (found !== undefined) pages.push(found);
  }
  return pages;
}

function atlasesByName({ folder, name }: Source): Atlas[] {
  const single = (file: string): string[] => [folder.find(file) ?? []].flat();
  const conventions = [
    () => single(`${name}_tex.json`),
    () => numberedPages(folder, `${name}_tex`),
    () => numberedPages(folder, `${name}_texture`),
    () => single('texture.json'),
  ];
  for (const convention of conventions) {
    const paths = convention();
    if (paths.length > 0) return paths.map((path) => openAtlas({ folder, path }));
  }
  return [];
}

/** A folder may hold several rigs' atlases, so one is taken only if no other has any of the same wanted regions. */
function atlasesByContent(source: Source, wanted: string[]): Atlas[] {
  const { folder } = source;
  const claimed = new Set<string>();
  const paths = folder.list().filter((path) => {
    if (!/^[^.].*\.json$/i.test(path) || !glanceAt(folder.peek(path)).includes('"SubTexture"')) return false;
    const regions = Fields.parse(folder.peek(path), folder.label(path)).objects('SubTexture');
    const names = new Set(regions.map((region) => region.string('name')));
    const supplied = wanted.filter((name) => names.has(name));
    if (supplied.some((name) => claimed.has(name))) {
      throw new RigbakeError('no atlas is named like it, and several beside it would fit', 'Choose one with --atlas.');
    }
    for (const name of supplied) claimed.add(name);
    return supplied.length > 0;
  });
  if (paths.length > 0) source.warn(`no atlas is named like the rig; using ${quoteAll(paths)}, whose regions match`);
  return paths.map((path) => openAtlas({ folder, path }));
}

function foldPath(path: string): string {
  return foldName(path.replaceAll('\\', '/'));
}

/** Finds the pixels for a skeleton's displays, in atlases or as loose images. */
export class Textures {
  readonly images: Image[] = [];
  private readonly byPath = new Map<string, Texture>();
  private readonly missingPages: string[] = [];

  /** `wanted` holds the paths of all displays that have pixels. */
  constructor(
    private readonly source: Source,
    root: Fields,
    wanted: string[],
  ) {
    if (wanted.length === 0) return;
    const { folder, path } = source;
    let atlases = source.atlases.map(openAtlas);
    if (atlases.length === 0)
      atlases = root.objects('textureAtlas').map((fields) => ({ folder, path, fields, embedded: true }));
    if (atlases.length === 0) atlases = atlasesByName(source);
    for (const atlas of atlases) this.addAtlas(atlas);
    if (atlases.length === 0) this.addLoose(wanted);
    if (atlases.length === 0 && this.byPath.size === 0)
      for (const atlas of atlasesByContent(source, wanted)) this.addAtlas(atlas);
    this.matchLoosely(wanted);
    this.report(
      wanted.filter((name) => !this.byPath.has(name)),
      wanted.length,
    );
  }

  get(path: string): Texture | undefined {
    return this.byPath.get(path);
  }

  private addImage({ folder, path }: Located): number {
    const { limits } = this.source;
    const name = folder.label(path);
    const known = this.images.findIndex((image) => image.name === name);
    if (known >= 0) return known;
    this.images.push(readImage(folder.read(path), name, limits));
    enforce(limits, 'imagePixels', totalArea(this.images));
    return this.images.length - 1;
  }

  private addAtlas({ folder, path, fields, embedded }: Atlas): void {
    const stated = fields.string('imagePath');
    // The stated path goes stale when files are renamed or moved.
    const stems = [...(embedded ? [] : [path]), posix.basename(stated.replaceAll('\\', '/'))].map(
      (file) => posix.parse(file).name,
    );
    const guesses = stems.flatMap((stem) => IMAGE_EXTENSIONS.map((extension) => stem + extension));
    const page = folder.findFirst(stated === '' ? guesses : [stated, ...guesses]);
    if (page === undefined) {
      folder.refuseIfOutside(stated);
      this.missingPages.push(stated || guesses[0]);
      return;
    }
    const image = this.addImage({ folder, path: page });
    const scale = fields.number('scale', 1);
    if (scale <= 0) throw damaged(`the atlas has a scale of ${scale}`, folder.label(path));
    for (const entry of fields.objects('SubTexture')) {
      const [x, y, width, height] = ['x', 'y', 'width', 'height'].map((key) => entry.number(key));
      const region = { image, x, y, width, height, rotated: entry.boolean('rotated') };
      const size = { width: entry.number('frameWidth'), height: entry.number('frameHeight') };
      const trimmed = size.width > 0 && size.height > 0;
      const frame = trimmed
        ? { x: entry.number('frameX'), y: entry.number('frameY'), ...size }
        : { x: 0, y: 0, ...uprightSize(region) };
      if (!this.byPath.has(entry.string('name'))) this.byPath.set(entry.string('name'), { region, frame, scale });
    }
  }

  private addLoose(wanted: string[]): void {
    const { folder, name } = this.source;
    for (const path of wanted) {
      const places = [`${name}_texture/${path}`, `texture/${path}`, path];
      const file = folder.findFirst(IMAGE_EXTENSIONS.flatMap((extension) => places.map((place) => place + extension)));
      if (file === undefined) {
        folder.refuseIfOutside(`${path}.png`);
        continue;
      }
      const image = this.addImage({ folder, path: file });
      const frame = { x: 0, y: 0, width: this.images[image].width, height: this.images[image].height };
      this.byPath.set(path, { region: { ...frame, image, rotated: false }, frame, scale: 1 });
    }
  }

  /** A display's path began as a file's, so it may differ from its region's name as file paths do. */
  private matchLoosely(wanted: string[]): void {
    const folded = new Map<string, Texture | undefined>();
    for (const [name, texture] of this.byPath)
      folded.set(foldPath(name), folded.has(foldPath(name)) ? undefined : texture);
    for (const name of wanted) {
      const texture = this.byPath.get(name) ?? folded.get(foldPath(name));
      if (texture) this.byPath.set(name, texture);
    }
  }

  private report(missing: string[], total: number): void {
    const { name } = this.source;
    if (missing.length === total) {
      const pages =
        this.missingPages.length > 0 ? `the atlas page ${quoteAll(this.missingPages)} is missing` : undefined;
      throw new RigbakeError(
        `none of its images were found: ${pages ?? `no atlas or loose image has ${quoteAll(missing.slice(0, 3))}`}`,
        `Put ${name}_tex.json and ${name}_tex.png beside it, or name its atlas with --atlas.`,
      );
    }
    for (const page of this.missingPages)
      this.source.warn(`the atlas page ${quote(page)} is missing, so its regions are not drawn`);
    if (missing.length > 0) this.source.warn(`no image was found for ${quoteAll(missing)}; nothing is drawn there`);
  }
}
