/** The state of the page lives after the `#` of its address, as `view?name=value`. */

export type Fields = Readonly<Record<string, string | undefined>>;

export interface Place {
  readonly view: string;
  readonly fields: Fields;
}

export function currentPlace(): Place {
  const [, view, query] = /^#?([^?]*)(.*)$/s.exec(location.hash)!;
  return { view, fields: Object.fromEntries(new URLSearchParams(query)) };
}

/** Leaves out the empty fields, and keeps slashes and commas readable. */
export function queryText(fields: Fields): string {
  const filled = Object.entries(fields).filter((entry): entry is [string, string] => Boolean(entry[1]));
  return filled.length === 0 ? "" : `?${new URLSearchParams(filled)}`.replace(/%2[FC]/g, decodeURIComponent);
}

export function searchAddress(fields: Fields): string {
  return `#search${queryText(fields)}`;
}

export function collectionAddress(name: string): string {
  return `#collection${queryText({ name })}`;
}

export function datasetAddress(id: string, component?: string): string {
  return `#dataset${queryText({ id, component })}`;
}

/** A name as the search form takes it: in quotes, if it could be read as a pattern or as a list. */
export function writtenName(name: string): string {
  return /[,"*?[\\]|^\s|\s$|\p{Cc}/u.test(name) ? JSON.stringify(name) : name;
}
