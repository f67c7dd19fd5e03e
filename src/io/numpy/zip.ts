// The zip format, from PKWARE's APPNOTE: as much of it as numpy.savez and savez_compressed write.
import { crc32, inflateRawSync } from "node:zlib";
import { checkVariableCount, decompress, FileError, maxBytes, type Source, tooLarge } from "../source.js";

const END = Buffer.from("PK\x05\x06", "latin1");
const DIRECTORY_ENTRY = 0x02014b50;
const ZIP64_END = 0x06064b50;
const ZIP64_LOCATOR = 0x07064b50;
const ZIP64_EXTRA = 1;
/** Stands in a field of 32 bits whose value is in the zip64 extra field. */
const WIDENED = 0xffffffff;
const [STORED, DEFLATED] = [0, 8];

export function isZip(bytes: Buffer): boolean {
  return bytes.toString("latin1", 0, 4) === "PK\x03\x04";
}

/** The 64-bit numbers of an entry's zip64 extra field, if it has one. */
function zip64Numbers(extra: Buffer): number[] {
  for (let at = 0; at + 4 <= extra.length; at += 4 + extra.readUInt16LE(at + 2)) {
    if (extra.readUInt16LE(at) !== ZIP64_EXTRA) continue;
    const data = extra.subarray(at + 4, at + 4 + extra.readUInt16LE(at + 2));
    return Array.from({ length: Math.floor(data.length / 8) }, (_, k) => Number(data.readBigUInt64LE(8 * k)));
  }
  return [];
}

/** The members of an archive by name, each unpacked only on request. */
export function zipMembers({ path, bytes }: Source): Map<string, () => Buffer> {
  const damaged = (): FileError => new FileError(path, undefined, "the zip archive is truncated or damaged.");
  const slice = (start: number, length: number): Buffer => {
    if (start < 0 || start + length > bytes.length) throw damaged();
    return bytes.subarray(start, start + length);
  };
  const endAt = bytes.lastIndexOf(END, -22);
  const end = slice(endAt, 22);
  let [count, directoryAt] = [end.readUInt16LE(10), end.readUInt32LE(16)];
  const locator = slice(endAt - 20, 20);
  if (locator.readUInt32LE(0) === ZIP64_LOCATOR) {
    const end64 = slice(Number(locator.readBigUInt64LE(8)), 56);
    if (end64.readUInt32LE(0) !== ZIP64_END) throw damaged();
    [count, directoryAt] = [32, 48].map((p) => Number(end64.readBigUInt64LE(p)));
  }
  checkVariableCount(path, count);
  const members = new Map<string, () => Buffer>();
  for (let k = 0, at = directoryAt, total = 0; k < count; k++) {
    const entry = slice(at, 46);
    if (entry.readUInt32LE(0) !== DIRECTORY_ENTRY) throw damaged();
    const [flags, method, nameLength, extraLength, commentLength] = [8, 10, 28, 30, 32].map((p) =>
      entry.readUInt16LE(p),
    );
    const checksum = entry.readUInt32LE(16);
    // The extra field holds only the widened values, in this order.
    const wide = zip64Numbers(slice(at + 46 + nameLength, extraLength));
    const [size, packedSize, offset] = [24, 20, 42]
      .map((p) => entry.readUInt32LE(p))
      .map((value) => (value === WIDENED ? (wide.shift() ?? value) : value));
    total += size;
    if (total > maxBytes) throw tooLarge(path);
    members.set(slice(at + 46, nameLength).toString(), () => {
      if (flags & 1 || (method !== STORED && method !== DEFLATED))
        throw new FileError(path, undefined, "the archive is encrypted, or not packed as numpy.savez packs.");
      const local = slice(offset, 30);
      const packed = slice(offset + 30 + local.readUInt16LE(26) + local.readUInt16LE(28), packedSize);
      const contents = method === STORED ? packed : decompress(path, inflateRawSync, packed, size, size + 64);
      if (contents?.length !== size || crc32(contents) !== checksum) throw damaged();
      return contents;
    });
    at += 46 + nameLength + extraLength + commentLength;
  }
  return members;
}
