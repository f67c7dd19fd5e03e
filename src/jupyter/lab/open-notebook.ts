// A notebook as JupyterLab is given it, and whether the one that it gives back is any different.
import { InputError } from "../../input.js";
import { formatNotebook, type Notebook, type NotebookCell, readNotebook, withLinesJoined } from "../runner/document.js";
import { withoutProtoKeys } from "./proto-keys.js";

/** JupyterLab runs the scripts in the outputs of a cell marked as trusted, and anyone can write that mark. */
function distrusted(cell: NotebookCell): NotebookCell {
  const copy = { ...cell, metadata: { ...cell.metadata, trusted: false } };
  Reflect.deleteProperty(copy, "trusted");
  return copy;
}

export function openNotebook(path: string): Notebook {
  // JupyterLab would join the lines of printed text with commas.
  const notebook = withLinesJoined(withoutProtoKeys(readNotebook(path)));
  return { ...notebook, cells: notebook.cells.map(distrusted) };
}

/** What JupyterLab puts in a notebook that has no cells. */
const blankCell: NotebookCell = { cell_type: "code", source: "", outputs: [], execution_count: null };

/** JupyterLab gives a cell an id, and records hidden outputs under both an old name and a new. */
function authoredCell({ id: _, attachments, metadata, ...cell }: NotebookCell): NotebookCell {
  const { outputs_hidden, ...jupyter } = Object(metadata?.jupyter);
  const collapsed = metadata?.collapsed ?? outputs_hidden;
  return { ...cell, attachments: attachments ?? {}, metadata: { ...metadata, collapsed, jupyter } };
}

/** The text of a notebook without what JupyterLab fills in by itself, such as the description of its kernel. */
function authoredText({ cells, metadata }: Notebook): string {
  const { kernelspec: _kernel, language_info: _language, ...authored } = metadata ?? {};
  return formatNotebook({ cells: (cells.length > 0 ? cells : [blankCell]).map(authoredCell), metadata: authored });
}

function kernelOf({ metadata }: Notebook): unknown {
  return Object(metadata?.kernelspec).name;
}

/** Whether a notebook is as it would be if its file were opened and not edited. */
export function isUnedited(notebook: Notebook, path: string): boolean {
  try {
    const saved = openNotebook(path);
    const hasOtherKernel = kernelOf(saved) && kernelOf(saved) !== kernelOf(notebook);
    return !hasOtherKernel && authoredText(saved) === authoredText(notebook);
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}
