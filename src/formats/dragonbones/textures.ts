import { posix } from 'node:path';
import { type Image, type Region, uprightSize } from '../../rig/attachments.js';
import type { Rect, Size } from '../../rig/geometry.js';
import { totalArea } from '../../rig/rects.js';
import { damaged, quote, quoteAll, RigbakeError } from '../../support/errors.js';
import { readImage } from '../../support/image.js';
import type { Fields } from '../../support/json.js';
import { enforce } from '../../support/limits.js';
import { sniffSyntax } from '../../support/text.js';
import type { FileLocation, Source } from '../format.js';
import { atDeclaredSize } from '../page-size.js';
import { ATLAS_ENDINGS, type Atlas, AtlasSearch, foldPath, openAtlas, stemsOf } from './atlas-search.js';

const IMAGE_EXTENSIONS = ['.png', '.webp', '.jpg', '.jpeg'];

export interface Texture {
  region: Region;
  /** The untrimmed picture, relative to the top-left of the stored pixels. */
  frame: Rect;
  /** Stored pixels to a rig unit. */
  scale: number;
}

function withoutExtension(path: string): string {
  return path.replace(/(\.json\.txt|\.\w+)$/i, '');
}

function imagesNamed(stem: string): string[] {
  return IMAGE_EXTENSIONS.map((extension) => stem + extension);
}

/** An atlas's `imagePath` goes stale when files are renamed or moved, and may then lead to a neighbour's page. */
function findPage({ folder, path, fields, embedded }: Atlas): string | undefined {
  const imagePath = fields.string('imagePath');
  const stated = imagePath === '' ? undefined : folder.find(imagePath);
  const ownStem = withoutExtension(path);
  const own = (): string | undefined => (embedded ? undefined : folder.findFirst(imagesNamed(ownStem)));
  if (stated === undefined)
    return own() ?? folder.findFirst(imagesNamed(withoutExtension(posix.basename(imagePath.replaceAll('\\', '/')))));
  const stem = withoutExtension(stated);
  const owner = stem === ownStem ? undefined : folder.findFirst(ATLAS_ENDINGS.map((ending) => stem + ending));
  return owner === undefined ? stated : (own() ?? stated);
}

function rectOf(entry: Fields): Rect {
  const [x, y, width, height] = ['x', 'y', 'width', 'height'].map((key) => entry.number(key));
  return { x, y, width, height };
}

/** The size that an atlas's regions count in. A declared one that they overflow, while they fit the page, is stale. */
function declaredSize(atlas: Fields, page: Size): Size {
  const declared = { width: atlas.number('width'), height: atlas.number('height') };
  const rects = atlas.objects('SubTexture').map(rectOf);
  const holdsAll = (size: Size): boolean =>
    rects.every(({ x, y, width, height }) => x + width <= size.width && y + height <= size.height);
  return !holdsAll(declared) && holdsAll(page) ? page : declared;
}

/** The pixels for a skeleton's displays, from atlases or loose images. */
export class Textures {
  readonly images: Image[] = [];
  /** The pages that atlases name in vain. */
  readonly missingPages: { page: string; atlas: string }[] = [];
  private readonly byPath = new Map<string, Texture>();
  /** Undefined where two names fold to the same. */
  private readonly byFoldedPath = new Map<string, Texture | undefined>();

  constructor(private readonly source: Source) {}

  get(path: string): Texture | undefined {
    return this.byPath.get(path) ?? this.byFoldedPath.get(foldPath(path));
  }

  addAtlas(atlas: Atlas): void {
    const { folder, path, fields } = atlas;
    // The search only peeked at it, and it has turned out to be one of the rig's files.
    folder.read(path);
    const page = findPage(atlas);
    if (page === undefined) {
      folder.refuseIfOutside(fields.string('imagePath'));
      this.missingPages.push({ page: fields.string('imagePath') || `${withoutExtension(path)}.png`, atlas: path });
      return;
    }
    const image = this.addImage({ folder, path: page }, fields);
    const scale = fields.number('scale', 1);
    if (scale <= 0) throw damaged(`the atlas has a scale of ${scale}`, folder.label(path));
    for (const entry of fields.objects('SubTexture')) {
      const region = { image, ...rectOf(entry), rotated: entry.boolean('rotated') };
      const size = { width: entry.number('frameWidth'), height: entry.number('frameHeight') };
      const trimmed = size.width > 0 && size.height > 0;
      const frame = trimmed
        ? { x: entry.number('frameX'), y: entry.number('frameY'), ...size }
        : { x: 0, y: 0, ...uprightSize(region) };
      this.add(entry.string('name'), { region, frame, scale });
    }
  }

  /** Loose images stand in for any atlas that has no page. */
  addLoose(paths: string[]): void {
    for (const path of paths) this.addLooseImage(path);
    if (this.images.length > 0) this.missingPages.length = 0;
  }

  private addLooseImage(path: string): void {
    const { folder } = this.source;
    const places = [...stemsOf(this.source).map((stem) => `${stem}_texture/${path}`), `texture/${path}`, path];
    const file = folder.findFirst(IMAGE_EXTENSIONS.flatMap((extension) => places.map((place) => place + extension)));
    if (file === undefined) {
      folder.refuseIfOutside(`${path}.png`);
      return;
    }
    const image = this.addImage({ folder, path: file });
    const frame = { x: 0, y: 0, width: this.images[image].width, height: this.images[image].height };
    this.add(path, { region: { ...frame, image, rotated: false }, frame, scale: 1 });
  }

  private add(path: string, texture: Texture): void {
    if (this.byPath.has(path)) return;
    this.byPath.set(path, texture);
    this.byFoldedPath.set(foldPath(path), this.byFoldedPath.has(foldPath(path)) ? undefined : texture);
  }

  private addImage({ folder, path }: FileLocation, atlas?: Fields): number {
    const { source } = this;
    const name = folder.label(path);
    const known = this.images.findIndex((image) => image.name === name);
    if (known >= 0) return known;
    const image = readImage(folder.read(path), name, source.limits);
    this.images.push(atlas ? atDeclaredSize(image, declaredSize(atlas, image), source) : image);
    enforce(source.limits, 'imagePixels', totalArea(this.images));
    return this.images.length - 1;
  }
}

/** Says what is really missing: a page, the right atlas, or any atlas. */
function noImagesError(
  source: Source,
  { missingPages }: Textures,
  passedOver: string[],
  wanted: string[],
): RigbakeError {
  const fail = (cause: string, remedy: string): RigbakeError =>
    new RigbakeError(`none of its images were found: ${cause}`, remedy);
  const examples = quoteAll(wanted.slice(0, 3));
  if (missingPages.length > 0) {
    const flash = source.folder.find(`${withoutExtension(missingPages[0].atlas)}.swf`);
    if (flash !== undefined) return fail(`its art is in the Flash file ${quote(flash)}`, 'Export it with a PNG atlas.');
    const pages = quoteAll(missingPages.map(({ page }) => page));
    return fail(`the atlas page ${pages} is missing`, `Put it beside ${missingPages[0].atlas}.`);
  }
  const foreign = [...source.atlases.map(({ path }) => path), ...passedOver];
  if (foreign.length > 0) {
    return fail(
      `${quoteAll(foreign)} has none of its regions, such as ${examples}`,
      'Put the atlas that was exported with it beside it, or name that one with --atlas.',
    );
  }
  const [stem] = stemsOf(source).reverse();
  const atlas = stem.toLowerCase() === 'skeleton' ? 'texture' : `${stem}_tex`;
  const extension = sniffSyntax(source.bytes) === 'xml' ? 'xml' : 'json';
  return fail(
    `no atlas or loose image has ${examples}`,
    `Put ${atlas}.${extension} and ${atlas}.png beside it, or name its atlas with --atlas.`,
  );
}

/** `wanted` holds the paths of all displays that have pixels. */
export async function findTextures(source: Source, root: Fields, wanted: string[]): Promise<Textures> {
  const textures = new Textures(source);
  if (wanted.length === 0) return textures;
  const search = new AtlasSearch(source, wanted);
  let atlases = await Promise.all(source.atlases.map(openAtlas));
  if (atlases.length === 0) atlases = search.embeddedIn(root);
  if (atlases.length === 0) atlases = await search.byExportedName();
  for (const atlas of atlases) textures.addAtlas(atlas);
  if (textures.images.length === 0 && source.atlases.length === 0) textures.addLoose(wanted);
  if (atlases.length + textures.images.length === 0) {
    atlases = await search.byCommonName();
    if (atlases.length === 0) atlases = await search.byContent();
    for (const atlas of atlases) textures.addAtlas(atlas);
  }

  const missing = wanted.filter((path) => !textures.get(path));
  if (missing.length === wanted.length) throw noImagesError(source, textures, search.passedOver, wanted);
  for (const { page } of textures.missingPages)
    source.warn(`the atlas page ${quote(page)} is missing, so its regions are not drawn`);
  if (missing.length > 0) source.warn(`no image was found for ${quoteAll(missing)}; nothing is drawn there`);
  return textures;
}
