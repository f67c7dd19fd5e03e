import { isUtf8 } from "node:buffer";
import { FileError, maxLines, type Source } from "../source.js";

/** Counts on the bytes, so that a file of too many lines never becomes a string. */
function checkLineCount({ path, bytes }: Source): void {
  if (bytes.length <= maxLines) return;
  for (let k = 0, feeds = 0, returns = 0; k < bytes.length; k++) {
    const byte = bytes[k];
    if (byte <= 13 && ((byte === 10 && ++feeds > maxLines) || (byte === 13 && ++returns > maxLines)))
      throw new FileError(path, undefined, `it is past the limit of ${maxLines} lines.`);
  }
}

/** Makes every line end in \n, in place: a replacement in the string would take a hundred bytes for each line. */
function unifyLineEnds(bytes: Buffer): Buffer {
  let kept = bytes.indexOf(13);
  if (kept < 0) return bytes;
  for (let k = kept; k < bytes.length; k++) {
    const byte = bytes[k];
    if (byte === 13) k += bytes[k + 1] === 10 ? 1 : bytes[k + 1] === 13 && bytes[k + 2] === 10 ? 2 : 0;
    bytes[kept++] = byte === 13 ? 10 : byte;
  }
  return bytes.subarray(0, kept);
}

function decodeBytes({ path, bytes, warn }: Source): string {
  const head = bytes.toString("latin1", 0, 4);
  if (head === "\xff\xfe\0\0" || head === "\0\0\xfe\xff") {
    throw new FileError(path, undefined, "the text is UTF-32. Save it as UTF-8.");
  }
  // Without a byte-order mark, UTF-16 shows in the zero halves of its first characters.
  const little = /^(\xff\xfe|[^\0]\0[^\0]\0)/.test(head);
  if (little || /^(\xfe\xff|\0[^\0]\0[^\0])/.test(head)) {
    if (bytes.length % 2 === 1)
      throw new FileError(path, undefined, "the UTF-16 text ends within a character: it is truncated.");
    return unifyLineEnds(Buffer.from((little ? bytes : bytes.swap16()).toString("utf16le"))).toString();
  }
  if (isUtf8(bytes)) return unifyLineEnds(bytes).toString();
  if (!bytes.includes(0)) warn("the text is not UTF-8, and was read as Latin-1. This can change names, never numbers.");
  return unifyLineEnds(bytes).toString("latin1");
}

/** The start of a file with its ASCII legible in any encoding: enough to tell a format by, before decoding. */
export function peekText(bytes: Buffer): string {
  return bytes
    .toString("latin1", 0, 8000)
    .replaceAll("\0", "")
    .replace(/^[\x80-\xff]+/, "");
}

/** The text of a file in any usual encoding, without its byte-order mark, and with every line ending as \n. Uses up the bytes. */
export function decodeText(source: Source): string {
  checkLineCount(source);
  const text = decodeBytes(source).replace(/^\ufeff+/, "");
  if (text.includes("\0"))
    throw new FileError(source.path, undefined, "this is binary data, not text in a known format.");
  // DOS editors end a file with Ctrl-Z.
  return text.endsWith("\x1a") ? text.slice(0, -1) : text;
}
