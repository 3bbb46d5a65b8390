/** What editors, `patch` and merge tools add to the name of a copy. */
const BACKUP_SUFFIX = /(\.~\d+~|~|\.(bak\d*|backup|orig|old|save|swp|tmp|rej)|___jb_(old|tmp)___)+$/i;
/** Emacs's autosave, and the sides of a conflict that `git mergetool` leaves. */
const BACKUP_NAME = /^#.*#$|[._](BACKUP|BASE|LOCAL|REMOTE)[._]\d+(\.\w+)?$/s;

export function isBackup(name: string): boolean {
  return BACKUP_SUFFIX.test(name) || BACKUP_NAME.test(name);
}

export function withoutBackupEnding(name: string): string {
  return name.replace(BACKUP_SUFFIX, '');
}
