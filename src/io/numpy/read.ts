// NumPy's formats, from numpy.lib.format, and the archive that scipy.sparse.save_npz makes of a sparse matrix.
import { DenseMatrix } from "../../linalg/matrix/dense.js";
import type { ExplicitMatrix } from "../../linalg/matrix/matrix.js";
import { fromTriplets } from "../../linalg/matrix/sparse.js";
import { isNumberType, type Numbers, numbersIn } from "../binary.js";
import { Allowance, blaming, checkDeclaredSize, FileError, maxLines, type Source, type Variables } from "../source.js";
import { zipMembers } from "./zip.js";

const otherKinds: Readonly<Record<string, string>> = {
  O: "holds Python objects, which are pickled and never read. Save numbers only: np.array(a, dtype=float), or a.toarray() for a sparse matrix",
  c: "is complex. Save its real part",
  S: "is text",
  U: "is text",
};

/** How the pickle of np.array(None) ends: the array's items are the list [None]. "\x94" and "q." are memo marks. */
const endOfPickledNone = /b\x89\](\x94|q.)?Nat(\x94|q.)?b\.$/s;

export function isNpy(bytes: Buffer): boolean {
  return bytes.toString("latin1", 0, 6) === "\x93NUMPY";
}

/** One .npy file, alone or in an archive. */
class NpyFile {
  /** As in "<f8": the byte order, the kind and the size. */
  readonly type: string;
  readonly byColumns: boolean;
  readonly shape: number[];
  readonly data: Buffer;
  private readonly path: string;
  private readonly name: string;

  constructor(path: string, name: string, bytes: Buffer) {
    this.path = path;
    this.name = name;
    if (!isNpy(bytes) || bytes.length < 12) throw this.error("is truncated, or is not a NumPy array");
    const end = bytes[6] === 1 ? 10 + bytes.readUInt16LE(8) : 12 + bytes.readUInt32LE(8);
    const header = bytes.toString("latin1", 10, Math.min(end, 10_000));
    const type = /'descr':\s*(?:'([^']*)'|\[)/.exec(header);
    const order = /'fortran_order':\s*(True|False)/.exec(header);
    const shape = /'shape':\s*\(([\d\s,L]*)\)/.exec(header);
    if (!type || !order || !shape) throw this.error("has a header that is truncated or damaged");
    this.type = type[1] ?? "records";
    this.byColumns = order[1] === "True";
    this.shape = (shape[1].match(/\d+/g) ?? []).map(Number);
    this.data = bytes.subarray(end);
  }

  error(cause: string): FileError {
    return new FileError(this.path, undefined, `${this.name} ${cause}.`);
  }

  numbers(): Numbers {
    const { type, shape, data } = this;
    const code = type.slice(1).replace("b1", "u1");
    if (!isNumberType(code)) throw this.error(otherKinds[type[1]] ?? `has the type ${type}. Save it with dtype=float`);
    const numbers = numbersIn(data, code, type[0] !== ">");
    const count = shape.reduce((product, size) => product * size, 1);
    if (numbers.length < count) throw this.error(`has ${numbers.length} of its ${count} entries: it is truncated`);
    if (numbers.length > count)
      throw this.error("is followed by more data. Save one array to a file, or use numpy.savez");
    return numbers;
  }

  /** NumPy pickles None. It is known by its bytes, and nothing is unpickled. */
  private get isNone(): boolean {
    const { type, shape, data } = this;
    return type[1] === "O" && shape.length === 0 && endOfPickledNone.test(data.subarray(-20).toString("latin1"));
  }

  /** An array of one dimension is a row, which suits a vector and a single constraint alike. None is empty. */
  matrix(allowance: Allowance): DenseMatrix {
    if (this.isNone) return DenseMatrix.from(0, 0, () => 0);
    const { shape, byColumns } = this;
    const values = this.numbers();
    if (shape.length > 2) throw this.error(`has ${shape.length} dimensions, where a matrix has 2`);
    const [rows, columns] = [shape.at(-2) ?? 1, shape.at(-1) ?? 1];
    allowance.claim(rows, columns);
    return DenseMatrix.from(rows, columns, (i, j) => values.at(byColumns ? i + j * rows : i * columns + j));
  }
}

function readSparse(path: string, member: (name: string) => NpyFile): ExplicitMatrix {
  const format = member("format").data.toString("latin1", 0, 12).replaceAll("\0", "");
  if (!["csr", "csc", "coo", "dia"].includes(format))
    throw new FileError(path, undefined, "this kind of sparse matrix is not read. Save A.tocsr().");
  const shape = member("shape").numbers();
  if (shape.length !== 2) throw new FileError(path, undefined, "the sparse array does not have 2 dimensions.");
  const [rows, columns] = [shape.at(0), shape.at(1)];
  checkDeclaredSize(path, undefined, rows, columns);
  const stored = member("data");
  const data = stored.numbers();
  const { length } = data;
  if (length > maxLines) throw new FileError(path, undefined, `it is past the limit of ${maxLines} sparse entries.`);
  const damaged = (): FileError => new FileError(path, undefined, "the parts of the sparse matrix do not agree.");
  const listed = (name: string): Int32Array => {
    const indices = member(name).numbers();
    if (indices.length !== length) throw damaged();
    return Int32Array.from({ length }, (_, k) => indices.at(k));
  };
  const values = Float64Array.from({ length }, (_, k) => data.at(k));
  let [i, j]: Int32Array[] = [new Int32Array(length), new Int32Array(length)];
  if (format === "coo") [i, j] = [listed("row"), listed("col")];
  else if (format === "dia") {
    // Row d of the data holds diagonal d by column, padded where that is outside the matrix.
    const [offsets, width] = [member("offsets").numbers(), stored.shape[1]];
    if (offsets.length * width !== length) throw damaged();
    for (let k = 0; k < length; k++) {
      const [diagonal, column] = stored.byColumns
        ? [k % offsets.length, Math.floor(k / offsets.length)]
        : [Math.floor(k / width), k % width];
      const row = column - offsets.at(diagonal);
      if (row >= 0 && row < rows && column < columns) [i[k], j[k]] = [row, column];
      else values[k] = 0;
    }
  } else {
    const start = member("indptr").numbers();
    const count = format === "csr" ? rows : columns;
    if (start.length !== count + 1 || start.at(0) !== 0 || start.at(count) !== length) throw damaged();
    for (let k = 0; k < count; k++) {
      if (start.at(k + 1) < start.at(k)) throw damaged();
      i.fill(k, start.at(k), start.at(k + 1));
    }
    [i, j] = format === "csr" ? [i, listed("indices")] : [listed("indices"), i];
  }
  return blaming(path, () => fromTriplets({ rows, columns, i, j, values }, "matrix"));
}

export function parseNpy({ path, bytes }: Source): DenseMatrix {
  return new NpyFile(path, "the array", bytes).matrix(new Allowance(path));
}

/** The arrays of an .npz file by name. A sparse matrix is a whole file, and has the name "matrix". */
export function parseNpz(source: Source): Variables {
  const { path } = source;
  // The first member's name is at a fixed place.
  if (!source.bytes.toString("latin1", 30, 330).includes(".npy")) {
    const cause = "this is a zip archive or an Excel workbook. Unpack it, or save the sheet as CSV.";
    throw new FileError(path, undefined, cause);
  }
  const members = zipMembers(source);
  const names = [...members.keys()].flatMap((file) => (file.endsWith(".npy") ? [file.slice(0, -4)] : []));
  const member = (name: string): NpyFile => new NpyFile(path, name, members.get(`${name}.npy`)?.() ?? Buffer.alloc(0));
  if (["format", "shape", "data"].every((name) => names.includes(name)))
    return new Map([["matrix", (): ExplicitMatrix => readSparse(path, member)]]);
  const allowance = new Allowance(path);
  return new Map(names.map((name) => [name, (): ExplicitMatrix => member(name).matrix(allowance)]));
}
