import path from 'node:path';
import { expect, test } from 'vitest';
import { start } from '../support/cli.js';
import { put } from '../support/files.js';
import { decode, difference, rebuild } from '../support/pictures.js';
import { bake, cell, expected, program } from './browser.js';

const SCRIPT = `extends SceneTree
func _init():
	var frames = load("res://hero.tres")
	var offset = frames.get_meta("offset")
	var found = { "fps": frames.get_animation_speed("walk"), "loop": frames.get_animation_loop("walk"), "offset": [offset.x, offset.y], "frames": [] }
	for index in frames.get_frame_count("walk"):
		var t = frames.get_frame("walk", index)
		found.frames.append([t.atlas.resource_path, t.region.position.x, t.region.position.y, t.region.size.x, t.region.size.y, t.margin.position.x, t.margin.position.y, t.get_width(), t.get_height()])
	print("FOUND", to_json(found))
	quit()
`;

test('Godot 3 loads the godot3 preset with the right geometry', async () => {
  const cwd = await bake('godot3', { maxSize: 290 });
  put(cwd, { 'project.godot': 'config_version=4\n', 'check.gd': SCRIPT });
  const { stdout } = await start(program('godot3-server'), ['-s', 'check.gd'], { cwd, env: { HOME: cwd } }).done;
  const { frames, ...clip } = JSON.parse(/FOUND(.*)/.exec(stdout)[1]);
  expect([clip, frames.length]).toEqual([
    { fps: 12, loop: true, offset: [cell.x - 200, cell.y - 200] },
    expected.length,
  ]);
  for (const [index, [file, x, y, w, h, left, top, width, height]] of frames.entries()) {
    const page = await decode(path.join(cwd, file.replace('res://', '')));
    expect(
      difference(rebuild(page, { x, y, w, h }, { x: left, y: top }, { w: width, h: height }), expected[index]).worst,
    ).toBe(0);
  }
});
