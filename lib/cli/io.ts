/** Standard output or standard error. */
export interface Channel {
  /** Writes all of it. Gives false once the reader has gone. */
  write(data: string | Uint8Array): boolean;
  /** The width of the terminal, or undefined if this is not one. */
  readonly terminalWidth: number | undefined;
}

/** All that a command knows of its process, so that tests can run it as a function. */
export interface Io {
  readonly out: Channel;
  readonly err: Channel;
  /** The next line of standard input without its line end, or undefined at the end. */
  readLine(): Promise<string | undefined>;
  /** Variables to use in place of the process's. */
  readonly env?: Readonly<Record<string, string>>;
  /**
   * From now on Ctrl-C fires the signal and does not end the process. Only work that has something to undo asks for
   * this, because a process that is inside SQLite cannot run a handler.
   */
  catchInterrupts(): AbortSignal;
}
