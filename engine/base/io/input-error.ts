/**
 * A mistake in what the user gave: the message names the file, the place, the cause and what to try.
 * Any other error is a bug.
 */
export class InputError extends Error {
  override readonly name = 'InputError';
}

const SYSTEM_CAUSES: Record<string, string> = {
  EACCES: 'permission denied',
  EDQUOT: 'the disk quota is used up',
  EEXIST: 'a file of that name is in the way',
  EFBIG: 'it is past the largest size allowed for a file',
  EISDIR: 'it is a folder',
  ELOOP: 'its symbolic links form a loop',
  ENAMETOOLONG: 'the name is too long',
  ENOENT: 'no such file or folder',
  ENOSPC: 'the disk is full',
  ENOTDIR: 'a part of the path is not a folder',
  EPERM: 'permission denied',
  EROFS: 'the file system is read-only',
};

/** Rewords a failed file operation for the user. Other errors pass through. */
export function fileError(path: string, action: 'read' | 'write', error: unknown): unknown {
  const { code, syscall, message } = error as NodeJS.ErrnoException;
  if (code === undefined || syscall === undefined) return error;
  return new InputError(`${path}: cannot ${action} it: ${SYSTEM_CAUSES[code] ?? message}.`);
}

export function checkCount(name: string, value: number | undefined, min: number): void {
  if (value === undefined || (Number.isSafeInteger(value) && value >= min)) return;
  throw new InputError(`${name} must be a whole number of at least ${min}, not ${value}.`);
}
