import type { JsonObject } from '../../../support/json.js';
import { readAttachment } from './attachments.js';
import { CONSTRAINT_TYPES, listedTypes } from './layout.js';
import { objectOf, type SkeletonReader, unlessEmpty } from './reader.js';

type Skin = JsonObject & { name: string; attachments?: JsonObject };

/** Reads the bones and constraints that a skin activates. */
function readMembers(reader: SkeletonReader): JsonObject {
  const { stream, version } = reader;
  const bones = unlessEmpty(reader.boneList());
  if (version < 43) {
    const lists = listedTypes(version).map((type) => [type, unlessEmpty(stream.list(() => reader.constraint(type)))]);
    return { bones, ...Object.fromEntries(lists) };
  }
  const members = stream.list(() => stream.pick(reader.constraintsOf('all'), 'constraint'));
  const lists = CONSTRAINT_TYPES.map((type) => [
    type,
    unlessEmpty(members.filter((member) => member.type === type).map(({ name }) => name)),
  ]);
  return { bones, ...Object.fromEntries(lists) };
}

/** Reads the value of `skins`: a list from Spine 3.8, and an object before. */
export function readSkins(reader: SkeletonReader): unknown {
  const { stream, version } = reader;
  const linked: JsonObject[] = [];
  const readEntry = (): [string, JsonObject] => {
    const key = reader.sharedName();
    const attachment = readAttachment(reader);
    if (typeof attachment.skin === 'number') linked.push(attachment);
    return [key, attachment];
  };
  const readContents = (): JsonObject | undefined =>
    objectOf(stream.list(() => [reader.slot(), Object.fromEntries(stream.list(readEntry))]));

  const base = readContents();
  const named = stream.list(
    (): Skin => ({
      name: version < 42 ? reader.sharedName() : reader.name(),
      ...reader.since(42, () => reader.editorColor()),
      ...reader.since(38, () => readMembers(reader)),
      attachments: readContents() ?? {},
    }),
  );
  const skins: Skin[] = base ? [{ name: 'default', attachments: base }, ...named] : named;
  for (const { name } of skins) reader.skins.push(name);
  for (const mesh of linked) mesh.skin = stream.pick(reader.skins, 'skin', Number(mesh.skin));
  return version < 38 ? objectOf(skins.map(({ name, attachments }) => [name, attachments])) : unlessEmpty(skins);
}
