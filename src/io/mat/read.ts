import { inflateSync } from "node:zlib";
import { DenseMatrix } from "../../linalg/matrix/dense.js";
import type { ExplicitMatrix } from "../../linalg/matrix/matrix.js";
import { SparseMatrix } from "../../linalg/matrix/sparse.js";
import { type Numbers, numbersIn } from "../binary.js";
import {
  Allowance,
  checkDeclaredSize,
  checkVariableCount,
  decompress,
  FileError,
  maxBytes,
  type Source,
  tooLarge,
  type Variables,
} from "../source.js";
import { classes, headerBytes, types } from "./codes.js";

/** By data type. MATLAB stores a double array in the smallest type that holds it. */
const numericTypes: Readonly<Record<number, string>> = {
  1: "i1",
  2: "u1",
  3: "i2",
  4: "u2",
  5: "i4",
  6: "u4",
  7: "f4",
  9: "f8",
  12: "i8",
  13: "u8",
};
const otherClasses: Readonly<Record<number, string>> = { 1: "a cell array", 2: "a struct", 4: "text" };
const COMPLEX = 0x800;
const LOGICAL = 0x200;
const SAVE_AGAIN = "In MATLAB or Octave, load it and run save('problem.mat', '-v7').";

interface Element {
  readonly type: number;
  readonly bytes: Buffer;
}

/** Steps through tagged elements. */
class ElementReader {
  private readonly path: string;
  private readonly bytes: Buffer;
  private readonly little: boolean;
  private position = 0;

  constructor(path: string, bytes: Buffer, little: boolean) {
    this.path = path;
    this.bytes = bytes;
    this.little = little;
  }

  get done(): boolean {
    return this.position >= this.bytes.length;
  }

  damaged(cause: string): FileError {
    return new FileError(this.path, undefined, `the MAT-file is truncated or damaged: ${cause}.`);
  }

  next(): Element {
    const { bytes, position } = this;
    if (position + 8 > bytes.length) throw this.damaged("it ends within a tag");
    const word = (at: number): number => (this.little ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at));
    // Up to four bytes of data are packed into their own tag.
    const small = word(position) >>> 16;
    const type = word(position) & 0xffff;
    const [start, size] = small ? [position + 4, small] : [position + 8, word(position + 4)];
    if (small > 4 || start + size > bytes.length) {
      throw this.damaged(`an element claims ${size} bytes where ${small ? 4 : bytes.length - start} remain`);
    }
    this.position = small ? position + 8 : start + (type === types.compressed ? size : Math.ceil(size / 8) * 8);
    return { type, bytes: bytes.subarray(start, start + size) };
  }

  numbers({ type, bytes }: Element = this.next()): Numbers {
    if (!numericTypes[type]) throw this.damaged(`data of type ${type} stand where numbers belong`);
    return numbersIn(bytes, numericTypes[type], this.little);
  }
}

function readSparse(
  reader: ElementReader,
  name: string,
  rowOf: Numbers,
  rows: number,
  columns: number,
  logical: boolean,
): SparseMatrix {
  const [start, data] = [reader.numbers(), reader.next()];
  if (start.length !== columns + 1 || start.at(0) !== 0) throw reader.damaged(`${name} has wrong column pointers`);
  const count = start.at(columns);
  // MATLAB tags the single bytes of a logical sparse matrix as doubles.
  const values = reader.numbers(logical && data.bytes.length < 8 * count ? { type: 2, bytes: data.bytes } : data);
  if (count > rowOf.length || count > values.length)
    throw reader.damaged(`${name} has fewer than its ${count} entries`);
  return SparseMatrix.build(rows, columns, (add) => {
    for (let j = 0; j < columns; j++) {
      const end = start.at(j + 1);
      if (!Number.isInteger(end) || end < start.at(j) || end > count)
        throw reader.damaged(`${name} has wrong column pointers`);
      for (let p = start.at(j); p < end; p++) {
        const i = rowOf.at(p);
        if (!(Number.isInteger(i) && i >= 0 && i < rows)) throw reader.damaged(`${name} has an entry outside its rows`);
        add(i, j, values.at(p));
      }
    }
  });
}

function readVariable(path: string, reader: ElementReader, allowance: Allowance): [string, () => ExplicitMatrix] {
  const flagWords = reader.numbers();
  if (flagWords.length === 0) throw reader.damaged("a variable has no flags");
  const flags = flagWords.at(0);
  const arrayClass = flags & 0xff;
  const sizes = arrayClass === classes.opaque ? undefined : reader.numbers();
  const name = reader.next().bytes.toString("latin1");
  const refuse = (cause: string): FileError => new FileError(path, undefined, `${name} ${cause}`);
  const read = (): ExplicitMatrix => {
    if (!sizes || arrayClass < classes.sparse || arrayClass > classes.uint64) {
      throw refuse(
        `is ${otherClasses[arrayClass] ?? "an object"}, not a numeric matrix. Save the fields of a struct s with save('problem.mat', '-struct', 's').`,
      );
    }
    if (flags & COMPLEX) throw refuse(`is complex. Run ${name} = real(${name}) and save again.`);
    if (sizes.length !== 2) throw refuse(`has ${sizes.length} dimensions, where a matrix has 2.`);
    const [rows, columns] = [sizes.at(0), sizes.at(1)];
    if (![rows, columns].every((size) => Number.isInteger(size) && size >= 0))
      throw reader.damaged(`${name} has no valid size`);
    checkDeclaredSize(path, undefined, rows, columns);
    const values = reader.numbers();
    const logical = (flags & LOGICAL) !== 0;
    // Octave gives a logical sparse matrix the class of a full one, but more elements follow.
    if (arrayClass === classes.sparse || (logical && !reader.done))
      return readSparse(reader, name, values, rows, columns, logical);
    if (values.length !== rows * columns)
      throw reader.damaged(`${name} is ${rows} × ${columns} but has ${values.length} entries`);
    allowance.claim(rows, columns);
    return DenseMatrix.from(rows, columns, (i, j) => values.at(i + j * rows));
  };
  return [name, read];
}

export function isMatFile(bytes: Buffer): boolean {
  return /^MATLAB \d\.\d MAT-file/.test(bytes.toString("latin1", 0, 20));
}

/** Whether the file is little-endian. Refuses every version but 5 to 7. */
function readByteOrder({ path, bytes }: Source): boolean {
  const head = bytes.toString("latin1", 0, headerBytes);
  const refuse = (cause: string): FileError => new FileError(path, undefined, cause);
  // Version 4 begins with a type code below 5000, in either byte order. UTF-16 text has zero bytes there too.
  if (bytes.length >= 4 && Math.min(bytes.readUInt32LE(0), bytes.readUInt32BE(0)) < 5000)
    throw refuse(`this is a version 4 MAT-file, which is not read. ${SAVE_AGAIN}`);
  if (
    /^\x89HDF/.test(head) ||
    ["\0\x02IM", "\x02\0MI"].includes(head.slice(headerBytes - 4)) ||
    head.startsWith("MATLAB 7.3")
  )
    throw refuse(`this is a version 7.3 (HDF5) MAT-file, which is not read. ${SAVE_AGAIN}`);
  const mark = head.slice(headerBytes - 2);
  if (mark !== "IM" && mark !== "MI") throw refuse(`this is not a MAT-file, or its header is truncated. ${SAVE_AGAIN}`);
  return mark === "IM";
}

/** The variables of a MATLAB file of version 5, 6 or 7, by name. Each may be read once. */
export function parseMat(source: Source): Variables {
  const { path, bytes } = source;
  const little = readByteOrder(source);
  const file = new ElementReader(path, bytes.subarray(headerBytes), little);
  const variables: Variables = new Map();
  const allowance = new Allowance(path);
  let budget = maxBytes;
  for (let count = 1; !file.done; count++) {
    checkVariableCount(path, count);
    let element = file.next();
    if (element.type === types.compressed) {
      const inflated = decompress(path, inflateSync, element.bytes, budget);
      if (!inflated) throw tooLarge(path);
      budget -= inflated.length;
      element = new ElementReader(path, inflated, little).next();
    }
    if (element.type !== types.matrix)
      throw file.damaged(`an element of type ${element.type} stands where a variable belongs`);
    if (element.bytes.length === 0) continue;
    const [name, variable] = readVariable(path, new ElementReader(path, element.bytes, little), allowance);
    if (name !== "") variables.set(name, variable);
  }
  return variables;
}
