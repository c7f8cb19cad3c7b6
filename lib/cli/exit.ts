/** The ways in which a command ends. */

export const SUCCESS = 0;
export const FAILURE = 1;
export const BAD_USAGE = 2;
/** What a shell reports for a program that Ctrl-C ended. */
export const INTERRUPTED = 130;

/** The command line itself is wrong. */
export class UsageError extends Error {}

/** Whoever read standard output has gone, so there is no point in going on. */
export class OutputClosed extends Error {}
