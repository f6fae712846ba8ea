// Reads the packed numbers that src/team/trace/columns.rs writes.

export class Unpacker {
  /** @param {string} base64 Gzipped bytes. */
  static async open(base64) {
    const text = atob(base64);
    const packed = new Uint8Array(text.length);
    for (let index = 0; index < text.length; index++) packed[index] = text.charCodeAt(index);
    const stream = new Response(packed).body?.pipeThrough(new DecompressionStream("gzip"));
    return new Unpacker(new Uint8Array(await new Response(stream).arrayBuffer()));
  }

  /** @param {Uint8Array} bytes */
  constructor(bytes) {
    this.bytes = bytes;
    this.offset = 0;
    this.decoder = new TextDecoder();
  }

  number() {
    for (let bits = 0, shift = 0; this.offset < this.bytes.length; shift += 7) {
      const byte = this.bytes[this.offset++];
      bits |= (byte & 0x7f) << shift;
      if (byte < 0x80) return (bits >>> 1) ^ -(bits & 1);
    }
    throw new Error("the data breaks off");
  }

  /** @param {number} count */
  rows(count) {
    const lengths = [];
    for (let row = 0, length = 0; row < count; row++) lengths.push((length += this.number()));
    const rows = lengths.map(() => /** @type {number[]} */ ([]));
    const longest = Math.max(0, ...lengths);
    for (let place = 0; place < longest; place++) {
      for (let row = 0, value = 0; row < count; row++) {
        if (lengths[row] > place) rows[row].push((value = (value + this.number()) | 0));
      }
    }
    return rows;
  }

  text() {
    const length = this.number();
    return this.decoder.decode(this.bytes.subarray(this.offset, (this.offset += length)));
  }
}

/**
 * Cuts a row into runs of `size` numbers.
 * @param {number[]} row @param {number} size
 */
export function runsOf(row, size) {
  return Array.from({ length: row.length / size }, (_, run) => row.slice(run * size, (run + 1) * size));
}
