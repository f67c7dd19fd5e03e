import type { IRenderMime } from "@jupyterlab/rendermime";
import { Widget } from "@lumino/widgets";

const mediaType = "application/vnd.plotly.v1+json";

interface Plotly {
  react(holder: HTMLElement, data: unknown, layout: unknown, config: object): Promise<unknown>;
  purge(holder: HTMLElement): void;
}

let loading: Promise<Plotly> | undefined;

/** It is 5 MB, so it waits for the first figure. */
function loadPlotly(): Promise<Plotly> {
  loading ??= new Promise((resolve, reject) => {
    const onload = (): void => resolve(Reflect.get(window, "Plotly"));
    document.head.append(
      Object.assign(document.createElement("script"), { src: "/static/plotly.js", onload, onerror: reject }),
    );
  });
  return loading;
}

class FigureView extends Widget implements IRenderMime.IRenderer {
  private figure: { data?: unknown; layout?: unknown } | undefined;

  renderModel({ data }: IRenderMime.IMimeModel): Promise<void> {
    // Plotly writes into what it is given, which would then be saved with the notebook.
    this.figure = structuredClone(data[mediaType]) as object;
    return this.draw();
  }

  override dispose(): void {
    void loading?.then((plotly) => plotly.purge(this.node));
    super.dispose();
  }

  protected override onAfterAttach(): void {
    void this.draw();
  }

  /** Plotly measures its labels, which needs them to be in the page. */
  private async draw(): Promise<void> {
    const plotly = await loadPlotly();
    if (!this.figure || !this.isAttached) return;
    const config = { displaylogo: false, toImageButtonOptions: { format: "svg" } };
    await plotly.react(this.node, this.figure.data, this.figure.layout, config);
  }
}

export const plotlyRenderer: IRenderMime.IExtension = {
  id: "lvi-lab:plotly",
  rank: 0,
  dataType: "json",
  // A specification holds no code, and Plotly escapes its labels, so one from anybody's notebook may be drawn.
  rendererFactory: { safe: true, mimeTypes: [mediaType], createRenderer: (): FigureView => new FigureView() },
};
