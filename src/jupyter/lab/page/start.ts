// Runs in the browser: starts JupyterLab with its own plugins and our two.
import { type JupyterFrontEndPlugin, JupyterLab } from "@jupyterlab/application";
import type { IRenderMime } from "@jupyterlab/rendermime";
import { typesetter } from "./mathematics.js";
import { plotlyRenderer } from "./plotly.js";
import { dropRepeatedMessages } from "./repeats.js";
import { tellOfUnsavedFiles } from "./unsaved.js";

type Plugin = JupyterFrontEndPlugin<unknown>;

/** These need a part of Jupyter Server, or a package, that we leave out. */
const unsupported =
  /:(announcements|licenses-.*|subshell-settings|language-server|export|code-console|log-output|consoles|files|open-url|faviconbusy|update-raw-mimetype|kernels-settings)$/;

export function startLab(extensions: (Plugin | IRenderMime.IExtension)[]): void {
  // The cookie has taken over, and the token should not stay in the browser's history.
  const address = new URL(location.href);
  address.searchParams.delete("token");
  history.replaceState(null, "", address);

  const mimeExtensions = [...extensions.filter((each) => "rendererFactory" in each), plotlyRenderer];
  const plugins = extensions.filter((each): each is Plugin => "activate" in each);
  const wanted = plugins.filter(({ id }) => !unsupported.test(id));
  const lab = new JupyterLab({
    mimeExtensions: [{ __esModule: true, default: mimeExtensions } as IRenderMime.IExtensionModule],
  });
  dropRepeatedMessages(lab.serviceManager.serverSettings);
  tellOfUnsavedFiles(lab);
  lab.registerPlugins([...wanted, typesetter] as Plugin[]);
  Object.assign(window, { jupyterapp: lab });
  void lab.start();
}
