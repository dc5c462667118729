/** A file that can be read more than once, and from any point, without being held in memory. */
export interface ByteSource {
  size: number;
  /** The bytes from `start` up to but not including `end`. */
  read(start?: number, end?: number): AsyncIterable<Buffer>;
}

export function bufferSource(bytes: Buffer): ByteSource {
  return {
    size: bytes.length,
    async *read(start, end) {
      yield bytes.subarray(start, end);
    },
  };
}
