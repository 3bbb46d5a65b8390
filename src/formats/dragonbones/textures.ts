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
import { ATLAS_SUFFIXES, type AtlasFile, AtlasSearch, foldPath, openAtlas, stemsOf } from './atlas-search.js';

const IMAGE_EXTENSIONS = ['.png', '.webp', '.jpg', '.jpeg'];

/** The pixels of one display: an atlas's `SubTexture` entry, or a whole loose image. */
export interface SubTexture {
  region: Region;
  /** The untrimmed picture, relative to the top-left of the stored pixels. */
  frame: Rect;
  /** Stored pixels per rig unit. */
  scale: number;
}

function withoutExtension(path: string): string {
  return path.replace(/(\.json\.txt|\.\w+)$/i, '');
}

function imagesNamed(stem: string): string[] {
  return IMAGE_EXTENSIONS.map((extension) => stem + extension);
}

/**
 * Finds an atlas's image. `imagePath` goes stale when files are renamed or moved. If it is missing or names another
 * atlas's image, an image named like this atlas is preferred.
 */
function findPage({ folder, path, fields, embedded }: AtlasFile): string | undefined {
  const imagePath = fields.string('imagePath');
  const stated = imagePath === '' ? undefined : folder.find(imagePath);
  const ownStem = withoutExtension(path);
  const own = (): string | undefined => (embedded ? undefined : folder.findFirst(imagesNamed(ownStem)));
  if (stated === undefined)
    return own() ?? folder.findFirst(imagesNamed(withoutExtension(posix.basename(imagePath.replaceAll('\\', '/')))));
  const stem = withoutExtension(stated);
  const owner = stem === ownStem ? undefined : folder.findFirst(ATLAS_SUFFIXES.map((suffix) => stem + suffix));
  return owner === undefined ? stated : (own() ?? stated);
}

function rectOf(entry: Fields): Rect {
  const [x, y, width, height] = ['x', 'y', 'width', 'height'].map((key) => entry.number(key));
  return { x, y, width, height };
}

/**
 * The page size that the region coordinates refer to. The declared size is ignored as stale if the regions overflow it
 * but fit the actual image.
 */
function declaredSize(atlas: Fields, page: Size): Size {
  const declared = { width: atlas.number('width'), height: atlas.number('height') };
  const rects = atlas.objects('SubTexture').map(rectOf);
  const holdsAll = (size: Size): boolean =>
    rects.every(({ x, y, width, height }) => x + width <= size.width && y + height <= size.height);
  return !holdsAll(declared) && holdsAll(page) ? page : declared;
}

/** The pixels for a skeleton's displays, from atlases or loose images. */
export class SubTextures {
  readonly images: Image[] = [];
  /** The pages that atlases name but that were not found. */
  readonly missingPages: { page: string; atlas: string }[] = [];
  private readonly byPath = new Map<string, SubTexture>();
  /** The value is undefined if two names fold to the same key, which makes the key ambiguous. */
  private readonly byFoldedPath = new Map<string, SubTexture | undefined>();

  constructor(private readonly source: Source) {}

  get(path: string): SubTexture | undefined {
    return this.byPath.get(path) ?? this.byFoldedPath.get(foldPath(path));
  }

  addAtlas(atlas: AtlasFile): void {
    const { folder, path, fields } = atlas;
    // The search only peeked at the atlas. Reading it records it as one of the rig's files.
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

  /** Loads a separate image file for each display. If any is found, missing atlas pages are no longer reported. */
  addLooseImages(paths: string[]): void {
    for (const path of paths) this.addLooseImage(path);
    if (this.images.length > 0) this.missingPages.length = 0;
  }

  private addLooseImage(path: string): void {
    const { folder } = this.source;
    const candidates = [...stemsOf(this.source).map((stem) => `${stem}_texture/${path}`), `texture/${path}`, path];
    const file = folder.findFirst(
      IMAGE_EXTENSIONS.flatMap((extension) => candidates.map((candidate) => candidate + extension)),
    );
    if (file === undefined) {
      folder.refuseIfOutside(`${path}.png`);
      return;
    }
    const image = this.addImage({ folder, path: file });
    const frame = { x: 0, y: 0, width: this.images[image].width, height: this.images[image].height };
    this.add(path, { region: { ...frame, image, rotated: false }, frame, scale: 1 });
  }

  private add(path: string, texture: SubTexture): void {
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
  { missingPages }: SubTextures,
  rejectedPaths: string[],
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
  const unrelatedAtlases = [...source.atlases.map(({ path }) => path), ...rejectedPaths];
  if (unrelatedAtlases.length > 0) {
    return fail(
      `${quoteAll(unrelatedAtlases)} has none of its regions, such as ${examples}`,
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
export async function findTextures(source: Source, root: Fields, wanted: string[]): Promise<SubTextures> {
  const textures = new SubTextures(source);
  if (wanted.length === 0) return textures;
  const search = new AtlasSearch(source, wanted);
  let atlases = await Promise.all(source.atlases.map(openAtlas));
  if (atlases.length === 0) atlases = search.embeddedIn(root);
  if (atlases.length === 0) atlases = await search.byExportedName();
  for (const atlas of atlases) textures.addAtlas(atlas);
  if (textures.images.length === 0 && source.atlases.length === 0) textures.addLooseImages(wanted);
  if (atlases.length + textures.images.length === 0) {
    atlases = await search.byCommonName();
    if (atlases.length === 0) atlases = await search.byContent();
    for (const atlas of atlases) textures.addAtlas(atlas);
  }

  const missing = wanted.filter((path) => !textures.get(path));
  if (missing.length === wanted.length) throw noImagesError(source, textures, search.rejectedPaths, wanted);
  for (const { page } of textures.missingPages)
    source.warn(`the atlas page ${quote(page)} is missing, so its regions are not drawn`);
  if (missing.length > 0) source.warn(`no image was found for ${quoteAll(missing)}; nothing is drawn there`);
  return textures;
}
