import { quote } from '../../../../support/errors.js';
import { Fields } from '../../../../support/json.js';
import { groupBy } from '../../../../support/lists.js';
import type { SkinEntry, SkinFields } from '../../skeleton/skin-entries.js';
import { stringsOf } from '../../skeleton/values.js';
import { CONSTRAINT_TYPES, type ConstraintType, listedTypes } from '../layout.js';
import { AttachmentWriter } from './attachments.js';
import { cannotHold } from './sink.js';
import type { SkeletonWriter } from './writer.js';

const EDITOR_SKIN_COLOR = 'fe9e4fff';

function hasMembers({ lists }: SkinFields): boolean {
  return lists !== undefined && ['bones', ...CONSTRAINT_TYPES].some((key) => lists.array(key).length > 0);
}

/** Writes a named skin up to its attachments: the name, and the bones and constraints that the skin activates. */
function writeSkinHead(writer: SkeletonWriter, skin: SkinFields): void {
  const { version } = writer;
  const { name, lists = new Fields({}) } = skin;
  const label = `the skin ${quote(name)}`;
  if (version < 42) writer.sharedString(name);
  else {
    writer.sink.string(name);
    writer.editorColor(lists, EDITOR_SKIN_COLOR);
  }
  if (hasMembers(skin)) writer.requireVersion(38, `the bones and constraints of ${label}`);
  if (version < 38) return;
  const indexesOf = (type: ConstraintType): number[] =>
    stringsOf(lists, type).map((member) => writer.constraintIndex(type, member, label));
  writer.boneList(lists, label);
  if (version >= 43) writer.indexList(CONSTRAINT_TYPES.flatMap(indexesOf));
  else for (const type of listedTypes(version)) writer.indexList(indexesOf(type));
}

/** Writes the default skin, and then the list of the named ones. */
export function writeSkins(writer: SkeletonWriter): void {
  const { sink, entries, skinOrder, hasDefaultSkin } = writer;
  const attachments = new AttachmentWriter(writer);
  const bySkin = new Map(groupBy(entries.all, ({ skin }) => skin).map((group) => [group[0].skin, group]));
  const slotsOf = (skin: number): SkinEntry[][] => groupBy(bySkin.get(skin) ?? [], ({ slot }) => slot);
  const writeContents = (slots: SkinEntry[][]): void =>
    sink.list(slots, (ofSlot) => {
      sink.varint(ofSlot[0]?.slot ?? 0);
      sink.list(ofSlot, (entry) => {
        writer.sharedString(entry.key);
        attachments.write(entry);
      });
    });

  if (hasDefaultSkin) {
    if (hasMembers(entries.skins[skinOrder[0]])) {
      throw cannotHold('bones or constraints in the default skin', 'List them in a named skin');
    }
    const slots = slotsOf(skinOrder[0]);
    // A count of 0 would mean no default skin, so an empty one lists a slot without attachments.
    writeContents(slots.length > 0 ? slots : [[]]);
  } else {
    writeContents([]);
  }
  sink.list(skinOrder.slice(Number(hasDefaultSkin)), (skin) => {
    writeSkinHead(writer, entries.skins[skin]);
    writeContents(slotsOf(skin));
  });
}
