import type { Settings } from '../options/options.js';
import { quote, UsageError } from '../support/errors.js';
import { safeName, safeRigName } from '../support/names.js';

const TOKENS = ['rig', 'armature', 'skin', 'clip', 'scale'] as const;

/** What a clip gives to the name of an output. Each is safe in a file name. */
export interface ClipIds {
  armature: string;
  /** The armature is one of several that are baked. */
  hasSiblings: boolean;
  skin: string;
  clip: string;
}

/** One output, among those of a rig. */
export interface Variant {
  ids: ClipIds;
  /** As the user gave it. */
  scale: number;
  isPerClip: boolean;
}

export function checkNameTemplate(template = ''): void {
  const stray = template.replace(new RegExp(`\\{(${TOKENS.join('|')})\\}`, 'g'), '').match(/\{[^}]*\}?|[/\\]/);
  if (stray) {
    const known = TOKENS.map((token) => `{${token}}`).join(', ');
    throw new UsageError(
      `the name template cannot hold ${quote(stray[0])}`,
      `Use ${known} and plain text; page and frame numbers are added.`,
    );
  }
}

/** How an output's file names begin. Whatever tells a rig's outputs apart is added, if the template lacks it. */
export function outputName(rigName: string, settings: Settings, { ids, scale, isPerClip }: Variant): string {
  const needed = [
    ids.hasSiblings && '-{armature}',
    settings.perSkin && '-{skin}',
    isPerClip && '-{clip}',
    settings.scale.length > 1 && '@{scale}x',
  ];
  const given = settings.name ?? '{rig}';
  const template =
    given + needed.filter((part) => part && !given.includes(part.slice(1, part.indexOf('}') + 1))).join('');
  const { armature, skin, clip } = ids;
  const values: Record<string, string> = { rig: safeRigName(rigName), armature, skin, clip, scale: String(scale) };
  return safeName(
    template.replace(/\{(\w+)\}/g, (_, token: string) => values[token]),
    255,
  );
}

/** What all of a rig's outputs have in common: the template without the parts that vary. */
export function commonName(rigName: string, { name = '{rig}' }: Pick<Settings, 'name'>): string {
  const rig = safeRigName(rigName);
  return safeName(name.replace(/[-_@. ]?\{(?!rig)\w+\}x?/g, '').replaceAll('{rig}', () => rig) || rig, 255);
}
