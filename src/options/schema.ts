import { type CommandName, DEFAULTS } from './options.js';
import { BAKE_COMMANDS, optionsOf } from './table.js';
import { PATH, repeatable } from './value-types.js';

const DRAFT = 'http://json-schema.org/draft-07/schema#';

function propertiesOf(command: CommandName | undefined): Record<string, object> {
  const defaults: Record<string, unknown> = DEFAULTS;
  const entries = optionsOf(command).flatMap(([key, { valueType, help }]): [string, object][] => {
    if (key !== 'physics') return [[key, { description: help, default: defaults[key], ...valueType.schema }]];
    return [
      [key, { description: `false ${help}`, default: true, ...valueType.schema }],
      ['noPhysics', { description: help, ...valueType.schema }],
    ];
  });
  return Object.fromEntries(entries);
}

export function configSchema(): object {
  const inputs = { description: 'rig files, folders or globs, relative to this file', ...repeatable(PATH).schema };
  // One conditional for each command, so that an editor reports the one wrong key instead of a mismatch with every
  // command.
  const byCommand = BAKE_COMMANDS.map((command) => ({
    if: { not: { properties: { command: { const: command } } } },
    else: { properties: { command: true, inputs, ...propertiesOf(command) }, additionalProperties: false },
  }));
  const job = {
    type: 'object',
    required: ['command', 'inputs', 'out'],
    properties: { command: { enum: BAKE_COMMANDS } },
    allOf: byCommand,
  };
  return {
    $schema: DRAFT,
    title: 'rigbake.config.json',
    type: 'object',
    required: ['jobs'],
    properties: { $schema: { type: 'string' }, jobs: { type: 'array', items: job } },
    additionalProperties: false,
  };
}

export function presetSchema(): object {
  const { preset: _, ...options } = propertiesOf(undefined);
  const text = { type: 'string' };
  return {
    $schema: DRAFT,
    title: 'A rigbake preset',
    type: 'object',
    properties: {
      $schema: text,
      description: text,
      extends: { description: "a preset's name, or a file", ...text },
      ...options,
    },
    additionalProperties: false,
  };
}
