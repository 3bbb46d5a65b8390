/** A failure that the user can act on. Its message names the file, the cause and the remedy. */
export class RigbakeError extends Error {
  override name = 'RigbakeError';

  constructor(
    readonly reason: string,
    readonly remedy: string,
    readonly file?: string,
  ) {
    super(`${file === undefined ? '' : `${file}: `}${reason}. ${remedy}`);
  }
}

/** The command line or the options are wrong, whatever the rigs hold. */
export class UsageError extends RigbakeError {
  override name = 'UsageError';
}

export function damaged(reason: string, file?: string): RigbakeError {
  return new RigbakeError(reason, 'Export the rig again from its editor.', file);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system error, such as ENOENT. */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}

/** How V8, Skia, libvips and the system say that they have no memory. */
const OUT_OF_MEMORY =
  /out of memory|allocation failed|(cannot|could not|failed to|unable to) (allocate|grow|reserve)|no memory|memory limit|invalid (typed array|array buffer) length|maximum memory size|create skia surface|ENOMEM/i;

/** Turns an unexpected error into a message for the user: either memory ran out, or rigbake has a bug. */
export function explainUnexpected(error: unknown, file?: string): RigbakeError {
  const message = messageOf(error);
  const [reason, remedy] = !OUT_OF_MEMORY.test(message)
    ? [`unexpected failure (${message})`, 'This is a fault in rigbake: please report it, with the rig.']
    : message.startsWith('WebAssembly.Instance')
      ? [
          'memory ran out, or address space did',
          'Lower --jobs, or lift `ulimit -v`: each thread reserves up to 30 GB that it never uses.',
        ]
      : [`memory ran out (${message})`, 'Lower --scale, --fit or --jobs, or allow the process more memory.'];
  return Object.assign(new RigbakeError(reason, remedy, file), { cause: error });
}

/**
 * Converts any error to a `RigbakeError` that names `file`. Usage errors, and those that name a file, stay as they are.
 */
export function withFile(error: unknown, file: string): RigbakeError {
  if (!(error instanceof RigbakeError)) return explainUnexpected(error, file);
  if (error.file !== undefined || error instanceof UsageError) return error;
  return new RigbakeError(error.reason, error.remedy, file);
}

const MAX_QUOTE_LENGTH = 120;
const MAX_LISTED_NAMES = 40;

/** A name from a rig, quoted, escaped and shortened for a message. */
export function quote(name: string): string {
  return JSON.stringify(name.length > MAX_QUOTE_LENGTH ? `${name.slice(0, MAX_QUOTE_LENGTH)}…` : name);
}

export function quoteAll(names: readonly string[]): string {
  const shown = names.slice(0, MAX_LISTED_NAMES).map(quote).join(', ');
  return names.length > MAX_LISTED_NAMES ? `${shown} and ${names.length - MAX_LISTED_NAMES} more` : shown;
}
