// KaTeX in place of MathJax, which would add 50 MB.
import type { JupyterFrontEndPlugin } from "@jupyterlab/application";
import { ILatexTypesetter, type IRenderMime } from "@jupyterlab/rendermime";
import renderMath from "katex/contrib/auto-render";
import "katex/dist/katex.min.css";

const environments: readonly string[] = ["equation", "align", "alignat", "gather"].flatMap((name) => [
  name,
  `${name}*`,
]);

const delimiters = [
  { left: "$$", right: "$$", display: true },
  { left: "\\[", right: "\\]", display: true },
  ...environments.map((name) => ({ left: `\\begin{${name}}`, right: `\\end{${name}}`, display: true })),
  { left: "$", right: "$", display: false },
  { left: "\\(", right: "\\)", display: false },
];

export const typesetter: JupyterFrontEndPlugin<IRenderMime.ILatexTypesetter> = {
  id: "lvi-lab:typesetter",
  provides: ILatexTypesetter,
  activate: (): IRenderMime.ILatexTypesetter => ({
    typeset(element: HTMLElement): void {
      renderMath(element, {
        delimiters,
        ignoredClasses: ["tex2jax_ignore", "mathjax_ignore"],
        throwOnError: false,
        strict: false,
      });
    },
  }),
};
