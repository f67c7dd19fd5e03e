import type { JupyterLab } from "@jupyterlab/application";

/** A kernel reads files from the disk, so each cell goes with the paths of those that have been edited since. */
export function tellOfUnsavedFiles({ serviceManager, shell }: JupyterLab): void {
  const settings = serviceManager.serverSettings;
  class Socket extends settings.WebSocket {
    override send(data: ArrayBuffer): void {
      const unsaved = [...shell.widgets("main")].flatMap((widget): string[] => {
        const context = Reflect.get(widget, "context");
        return context?.model.dirty && !context.path.endsWith(".ipynb") ? [context.path] : [];
      });
      if (unsaved.length === 0 || !new URL(this.url).pathname.endsWith("/channels")) super.send(data);
      else {
        const message = settings.serializer.deserialize(data, this.protocol);
        message.metadata["lvi-lab/unsaved"] = unsaved;
        super.send(settings.serializer.serialize(message, this.protocol));
      }
    }
  }
  Object.assign(settings, { WebSocket: Socket });
}
