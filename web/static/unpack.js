// Undoes internal/app/wasmpack, which says what each stream holds and why.
/* exported unpackEngine */

class Stream {
  /** @param {Uint8Array} bytes */
  constructor(bytes, at = 0) {
    this.bytes = bytes;
    this.at = at;
  }

  number() {
    for (let n = 0, shift = 0; ; shift += 7) {
      const byte = this.bytes[this.at++];
      n |= (byte & 0x7f) << shift;
      if (!(byte > 0x7f)) return n;
    }
  }

  signed() {
    const n = this.number();
    return (n >>> 1) ^ -(n & 1);
  }

  /** @param {number} count */
  take(count) {
    return this.bytes.subarray(this.at, (this.at += count));
  }

  /** Writes a positive number. A signed one needs a bit more. @param {number} n */
  put(n, most = 0x7f) {
    for (; n > most; n >>>= 7) this.bytes[this.at++] = n | 0x80;
    this.bytes[this.at++] = n;
  }

  /** @param {Stream} from */
  copyNumber(from) {
    while ((this.bytes[this.at++] = from.bytes[from.at++]) > 0x7f);
  }

  /** @param {Stream} from @param {number} count */
  copy(from, count) {
    this.bytes.set(from.take(count), this.at);
    this.at += count;
  }
}

/**
 * Returns an engine as it was compiled. It can work while the file arrives: `upTo` then
 * waits until so many bytes are there, and `onPiece` gets the engine's pieces in order, and is waited for.
 * @param {Uint8Array} packed
 * @param {{ upTo?: (count: number) => Promise<void>, onPiece?: (piece: Uint8Array) => Promise<void> }} [options]
 * @returns {Promise<Uint8Array<ArrayBuffer>>}
 */
async function unpackEngine(packed, { upTo, onPiece } = {}) {
  const main = new Stream(packed, 9);
  /** Waits for the next bytes, and for a few numbers after them. */
  const need = (count = 0) => upTo?.(Math.min(main.at + count + 24, packed.length));
  await need();
  main.number();
  if (new TextDecoder().decode(main.take(main.number())) !== "packed") throw new Error("the file is not an engine");
  const module = new Uint8Array(main.number());
  const out = new Stream(module);
  const side = async () => {
    const size = main.number();
    await need(size);
    return new Stream(main.take(size));
  };
  const [tables, returns, addresses, jumps, offsets, steps] = [await side(), await side(), await side(), await side(), await side(), await side()];
  /** The last return address, and the last offsets of a load and of a store. */
  const last = new Int32Array(3);

  const copyCount = () => {
    const count = main.number();
    out.put(count);
    return count;
  };

  function unpackFunction() {
    const start = (out.at += 3); // room for its size
    for (let numbers = 2 * copyCount(); numbers > 0; numbers--) out.copyNumber(main);
    for (let depth = 0; depth >= 0 && main.at < main.bytes.length; ) {
      const op = main.bytes[main.at++];
      module[out.at++] = op;
      if (op === 0x41 || op === 0x42 || (op >= 0x20 && op <= 0x24) || op === 0x10 || op === 0x3f || op === 0x40) {
        out.copyNumber(main);
      } else if (op >= 0x28 && op <= 0x3e) {
        out.copyNumber(main);
        const kind = op < 0x36 ? 1 : 2;
        const symbol = main.bytes[main.at++];
        out.put((last[kind] = symbol === 26 ? offsets.number() : symbol === 25 ? last[kind] + 8 : symbol));
      } else if (op >= 0x45 && op < 0xf0) {
        // Arithmetic has no immediate.
      } else if (op >= 0x02 && op <= 0x04) {
        depth++;
        out.copyNumber(main);
      } else if (op === 0x0b) {
        depth--;
      } else if (op === 0x0c || op === 0x0d) {
        const label = main.number();
        out.put(label & 1 ? depth - (label >> 1) : label >> 1);
      } else {
        unpackRare(op);
      }
    }
    const end = out.at;
    out.at = start - 3;
    out.put(end - start);
    module.copyWithin(out.at, start, end);
    out.at += end - start;
  }

  /** @param {number} op */
  function unpackRare(op) {
    if (op >= 0xf0 && op <= 0xf2) module[out.at - 1] = op === 0xf2 ? 0x41 : 0x42;
    if (op === 0xf0) out.put((last[0] += returns.signed()));
    else if (op === 0xf1) out.copyNumber(addresses);
    else if (op === 0xf2) out.put((last[0] & 0xffff) + jumps.signed(), 0x3f);
    else if (op === 0x43 || op === 0x44) out.copy(main, 4 << (op - 0x43));
    else if (op === 0x11 || op === 0xfc) {
      const kind = op === 0xfc ? copyCount() : 10;
      for (let numbers = kind === 10 ? 2 : Number(kind === 11); numbers > 0; numbers--) out.copyNumber(main);
    } else if (op === 0x0e) {
      const count = tables.number();
      out.put(count);
      for (let i = 0, label = 0; i <= count; i++) out.put((label += tables.signed()));
    }
  }

  /** How much is unpacked between two pieces: a few milliseconds' work. */
  const pieceSize = 1 << 16;
  let handed = 0;
  const handOver = () => onPiece?.(module.subarray(handed, (handed = out.at)));

  async function unpackCode() {
    for (let functions = copyCount(); functions > 0; functions--) {
      unpackFunction();
      if (out.at - handed > pieceSize) await handOver();
    }
  }

  async function unpackData() {
    out.copy(main, 5);
    const size = copyCount();
    const memory = new DataView(module.buffer, out.at, size);
    const mark = ~steps.number();
    /** @param {number} at @param {number} end */
    const restoreSteps = (at, end) => {
      for (; at < end && steps.at < steps.bytes.length; at += 4) {
        const distance = (memory.getInt32(at, true) - mark) | 0;
        if (distance > 0 && distance <= 96) memory.setInt32(at, memory.getInt32(at - 4 * distance, true) + steps.number(), true);
      }
    };
    for (let at = 0; at < size; at += pieceSize) {
      await need(pieceSize);
      out.copy(main, Math.min(pieceSize, size - at));
      restoreSteps(at, at + pieceSize);
      await handOver();
    }
  }

  out.copy(new Stream(packed), 8);
  while (main.at < packed.length) {
    const [id, size, packedSize] = [copyCount(), copyCount(), main.number()];
    await need(id === 11 ? 0 : packedSize); // the data comes last, so it is unpacked as it arrives
    if (id === 9) for (let n = 0, end = out.at + size; out.at < end; ) out.put((n += main.signed()));
    else if (id === 10) await unpackCode();
    else if (id === 11) await unpackData();
    else out.copy(main, size);
    await handOver();
  }
  return module;
}
