import { posix } from 'node:path';
import type { Image, Region } from '../../rig/attachments.js';
import { quote, quoteAll, RigbakeError } from '../../support/errors.js';
import { readImage } from '../../support/image.js';
import type { Fields } from '../../support/json.js';
import { enforce } from '../../support/limits.js';
import type { FileLocation, Source } from '../format.js';
import { atDeclaredSize } from '../page-size.js';
import type { AtlasPage, AtlasRegion, TrimmedRegion } from './atlas.js';
import { IMAGE_ENDINGS, isAtlasName } from './file-names.js';
import { findAtlases, findPage, foldRegionName, type SpineAtlas } from './find-atlas.js';
import { wantedRegions } from './region-names.js';
import type { Version } from './version.js';

export type { TrimmedRegion };

/** A `Region` can only be rotated 90° clockwise. Mirroring it on both axes adds the 180° that other rotations need. */
function regionOnImage({ bounds, quarterTurns }: AtlasRegion, image: number): Region {
  const { x, y, width, height } = bounds;
  const rotated = quarterTurns % 2 === 1;
  return quarterTurns === 1 || quarterTurns === 2
    ? { image, x: x + width, y: y + height, width: -width, height: -height, rotated }
    : { image, x, y, width, height, rotated };
}

function missingPage({ folder, path }: SpineAtlas, { file }: AtlasPage): RigbakeError {
  folder.refuseIfOutside(file);
  return new RigbakeError(
    `its page ${quote(file)} is missing`,
    'Put that image beside the atlas, or correct its name in the atlas.',
    folder.label(path),
  );
}

/** Finds the pixels for a skeleton's attachments, in an atlas or as loose images. */
export class RegionLookup {
  readonly images: Image[] = [];
  private readonly byName = new Map<string, TrimmedRegion>();
  private pixels = 0;

  constructor(
    private readonly source: Source,
    root: Fields,
    private readonly version: Version,
  ) {
    const wanted = wantedRegions(root, source.limits);
    if (wanted.length === 0) return;
    const atlases = findAtlases(source, wanted);
    const imageFolder = root.object('skeleton').string('images');
    if (atlases.length > 0) this.addRegions(atlases, wanted);
    else this.addLooseImages(imageFolder, wanted);
    this.reportMissing(atlases, wanted, imageFolder);
  }

  /** Undefined if the picture is missing or empty. */
  get(name: string): TrimmedRegion | undefined {
    const picture = this.byName.get(name);
    return picture && picture.trimmed.width * picture.trimmed.height > 0 ? picture : undefined;
  }

  private read({ folder, path }: FileLocation): Image {
    return readImage(folder.read(path), folder.label(path), this.source.limits);
  }

  private add(image: Image): number {
    this.pixels += image.width * image.height;
    enforce(this.source.limits, 'imagePixels', this.pixels);
    return this.images.push(image) - 1;
  }

  /** Only the pages that this skeleton uses are checked and decoded, since an atlas may serve a whole game. */
  private addRegions(atlases: SpineAtlas[], wanted: string[]): void {
    const entries = atlases
      .flatMap((atlas) => atlas.pages.flatMap((page) => page.regions.map((region) => ({ atlas, page, region }))))
      .reverse();
    const exact = new Map(entries.map((entry) => [entry.region.name, entry]));
    const folded = new Map(entries.map((entry) => [foldRegionName(entry.region.name), entry]));
    const pageImages = new Map<AtlasPage, number>();
    for (const name of wanted) {
      const entry = exact.get(name) ?? folded.get(foldRegionName(name));
      if (!entry) continue;
      const { atlas, page, region } = entry;
      const image = pageImages.get(page) ?? this.addPage(atlas, page);
      pageImages.set(page, image);
      this.byName.set(name, { region: regionOnImage(region, image), size: region.size, trimmed: region.trimmed });
    }
  }

  private addPage(atlas: SpineAtlas, page: AtlasPage): number {
    const path = findPage(atlas, page);
    if (path === undefined) throw missingPage(atlas, page);
    const image = this.atPageSize(this.read({ folder: atlas.folder, path }), page);
    return this.add({ ...image, premultiplied: page.premultiplied ?? (this.version < 40 ? 'detect' : false) });
  }

  /**
   * Spine 4 stretches an image to the page size in the atlas. Spine 3 ignores that size, which works if the regions
   * fit.
   */
  private atPageSize(image: Image, { file, size, regions }: AtlasPage): Image {
    const fits = regions.every(
      ({ bounds }) => bounds.x + bounds.width <= image.width && bounds.y + bounds.height <= image.height,
    );
    if (size && (this.version >= 40 || !fits)) return atDeclaredSize(image, size, this.source);
    const actual = `the atlas page ${quote(file)} is ${image.width}x${image.height}`;
    if (!fits) this.source.warn(`${actual}, too small for its regions; if it was resized, export it again`);
    else if (size && (size.width !== image.width || size.height !== image.height))
      this.source.warn(`${actual}, not ${size.width}x${size.height}; as in Spine 3, it is not scaled to fit`);
    return image;
  }

  private addLooseImages(stated: string, wanted: string[]): void {
    const { folder } = this.source;
    // The stated folder is often a path on the artist's machine, so also try its last segment.
    const places = [...new Set([stated, posix.basename(stated.replaceAll('\\', '/')), 'images'])].filter(Boolean);
    for (const name of wanted) {
      const stems = [...places.map((place) => `${place}/${name}`), name];
      const path = folder.findFirst(IMAGE_ENDINGS.flatMap((ending) => stems.map((stem) => stem + ending)));
      if (path === undefined) continue;
      const image = this.add(this.read({ folder, path }));
      const size = { width: this.images[image].width, height: this.images[image].height };
      const trimmed = { x: 0, y: 0, ...size };
      this.byName.set(name, { region: { ...trimmed, image, rotated: false }, size, trimmed });
    }
  }

  private reportMissing(atlases: SpineAtlas[], wanted: string[], imageFolder: string): void {
    const missing = wanted.filter((name) => !this.byName.has(name));
    if (missing.length === 0) return;
    if (missing.length < wanted.length) {
      this.source.warn(`no image was found for ${quoteAll(missing)}; nothing is drawn there`);
      return;
    }
    const examples = quoteAll(missing.slice(0, 3));
    const tried = atlases.length > 0 ? atlases.map(({ path }) => path) : this.source.folder.list().filter(isAtlasName);
    if (tried.length > 0) {
      throw new RigbakeError(
        `none of its images, such as ${examples}, is in the atlas ${quoteAll(tried)}`,
        'Name the atlas that was exported with it, with --atlas.',
      );
    }
    const orLoose = imageFolder.startsWith('..')
      ? ` For loose images in ${quote(imageFolder)}, allow that folder with --image-root.`
      : '';
    throw new RigbakeError(
      `no atlas or loose image beside it has any of its images, such as ${examples}`,
      `Put ${this.source.name}.atlas and its pages beside it, or name its atlas with --atlas.${orLoose}`,
    );
  }
}
