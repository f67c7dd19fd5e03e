declare module "katex/contrib/auto-render" {
  export default function renderMath(element: HTMLElement, options: object): void;
}
