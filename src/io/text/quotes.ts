// Quotation marks as RFC 4180 has them: a quoted cell may hold separators, doubled marks and line breaks.

/** The place of the mark that closes the one at `open`, or −1. */
export function closingQuote(text: string, open: number): number {
  let close = text.indexOf('"', open + 1);
  while (close >= 0 && text[close + 1] === '"') close = text.indexOf('"', close + 2);
  return close;
}

export function endOfLine(text: string, from: number): number {
  const newline = text.indexOf("\n", from);
  return newline < 0 ? text.length : newline;
}

/** Whether only blanks lie between a mark and the edge of its cell, on the side that `step` leads to. */
function isAtEdge(text: string, mark: number, step: 1 | -1, separators: string): boolean {
  let at = mark + step;
  while (!separators.includes(text[at]) && (text[at] === " " || (step > 0 && text[at] === "\t"))) at += step;
  return at < 0 || at >= text.length || text[at] === "\n" || separators.includes(text[at]);
}

/**
 * Where the row that begins at `start` ends. Only a cell that is quoted from edge to edge goes on past a line break,
 * so that neither an inch mark nor a quotation mark left open swallows the rows below it.
 */
export function endOfRow(text: string, start: number, separators: string): number {
  let end = endOfLine(text, start);
  for (let at = start; at < end; at++) {
    if (text[at] !== '"' || !isAtEdge(text, at, -1, separators)) continue;
    at = closingQuote(text, at);
    if (at < 0 || (at > end && !isAtEdge(text, at, 1, separators))) break;
    if (at > end) end = endOfLine(text, at);
  }
  return end;
}
