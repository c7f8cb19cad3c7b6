/** A source that counts what is read from it. */
export function counting(bytes: Uint8Array) {
  const source = {
    size: bytes.length,
    requests: 0,
    bytesRead: 0,
    read(start: number, end: number) {
      source.requests++;
      source.bytesRead += end - start;
      return Promise.resolve(bytes.slice(start, end));
    },
  };
  return source;
}
