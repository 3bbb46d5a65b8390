import { RigbakeError } from '../support/errors.js';
import type { RigInput } from './names.js';
import { fileKey, fileKeys } from './paths.js';

/** A file that a task writes. Tasks that give the same `hash` may share it. */
export interface Claim {
  file: string;
  hash?: string;
}

interface Claimant {
  rigs: RigInput[];
}

function collision(file: string, first: Claimant, second: Claimant): RigbakeError {
  const [firstRig, secondRig] = [first, second].map(({ rigs }) => rigs[0].input.file);
  if (firstRig === secondRig)
    return new RigbakeError(`two jobs would both write ${file}`, 'Give them different outputs, or a "name".', firstRig);
  const remedy = 'Rename one of the two, or bake them into different folders.';
  return new RigbakeError(`${secondRig} would write the same file, ${file}`, remedy, firstRig);
}

/** Which task of a run writes which file. */
export class Claims {
  private readonly byFile = new Map<string, { owner: Claimant; hash?: string }>();

  /** Grants all of the claims, or none and says why. */
  add(owner: Claimant, claims: Claim[]): RigbakeError | undefined {
    const keys = fileKeys(claims.map(({ file }) => file));
    for (const [index, { file, hash }] of claims.entries()) {
      const earlier = this.byFile.get(keys[index]);
      if (earlier && earlier.owner !== owner && (hash === undefined || hash !== earlier.hash))
        return collision(file, earlier.owner, owner);
    }
    for (const [index, { hash }] of claims.entries())
      if ((this.byFile.get(keys[index])?.owner ?? owner) === owner) this.byFile.set(keys[index], { owner, hash });
    return undefined;
  }

  has(file: string): boolean {
    return this.byFile.has(fileKey(file));
  }
}
