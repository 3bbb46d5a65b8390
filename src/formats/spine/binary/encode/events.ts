import { quote } from '../../../../support/errors.js';
import type { Fields } from '../../../../support/json.js';
import { writePlainKeys } from './keys.js';
import { optionalString, type SkeletonWriter } from './writer.js';

/** An empty path counts as none, since the runtimes disagree on whether a volume follows it. */
function audioOf({ version }: SkeletonWriter, event: Fields): string | undefined {
  return (version >= 37 && event.string('audio')) || undefined;
}

export function writeEvent(writer: SkeletonWriter, name: string, event: Fields): void {
  const { sink, version } = writer;
  if (version < 42) writer.sharedString(name);
  else sink.string(name);
  sink.zigzag(event.integer('int'));
  sink.float(event.number('float'));
  sink.string(event.string('string'));
  const audio = audioOf(writer, event);
  if (version >= 37) sink.string(audio);
  else if (event.string('audio') !== '') {
    writer.setup.source.warn(`the binary lacks the audio of the event ${quote(name)}, since that needs Spine 3.7`);
  }
  if (audio !== undefined) sink.floats([event.number('volume', 1), event.number('balance')]);
}

/** A binary key stores every number, whereas a JSON key leaves those of its event out. `label` names the clip. */
export function writeEventKeys(writer: SkeletonWriter, keys: Fields[], label: string): void {
  const { sink, version } = writer;
  writePlainKeys(writer, keys, (key) => {
    sink.varint(writer.eventNames.find(key.string('name'), label));
    const event = writer.setup.root.object('events').object(key.string('name'));
    const number = (name: string, fallback = 0): number => key.number(name, event.number(name, fallback));
    sink.zigzag(Math.trunc(number('int')));
    sink.float(number('float'));
    if (version < 42) sink.booleans(key.has('string'));
    if (version >= 42 || key.has('string')) sink.string(optionalString(key, 'string'));
    if (audioOf(writer, event) !== undefined) sink.floats([number('volume', 1), number('balance')]);
  });
}
