// JupyterLab's settings and its workspaces, which are layouts of open files. Both are kept in the project's .lvi/.
import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { parse } from "jsonc-parser";
import { writeFile } from "../../io/write-file.js";
import { type Call, HttpError, noContent, type Reply, type Route } from "./http.js";
import type { ProjectFiles } from "./project-files.js";
import { spellsProtoKey, withoutProtoKeys } from "./proto-keys.js";

/** Each plugin's schema of settings, by the plugin's id. */
export type Schemas = Record<string, { version: string; schema: object }>;

function parseLeniently(text: string): Record<string, unknown> {
  return withoutProtoKeys(parse(text)) ?? {};
}

export function preferenceRoutes(files: ProjectFiles, schemas: Schemas): Route[] {
  const fileOf = (kind: string, id: string): string => files.locateOwn(kind, `${encodeURIComponent(id)}.json`);
  const stored = (kind: string, id: string): string =>
    existsSync(fileOf(kind, id)) ? readFileSync(fileOf(kind, id), "utf8") : "{}";
  const store = (kind: string, id: string, text: string): Reply => {
    writeFile(fileOf(kind, id), text);
    return noContent;
  };
  const settingsOf = (id: string): object => {
    if (!Object.hasOwn(schemas, id)) throw new HttpError(404, `There are no settings for ${id}.`);
    const raw = stored("settings", id);
    const settings = parseLeniently(raw);
    return { id, ...schemas[id], raw: spellsProtoKey(raw) ? JSON.stringify(settings, null, 4) : raw, settings };
  };
  const workspaceOf = (id: string): object => ({
    data: parseLeniently(stored("workspaces", id)).data ?? {},
    metadata: { id },
  });
  const listWorkspaces = (): Reply => {
    const folder = files.locateOwn("workspaces");
    const ids = (existsSync(folder) ? readdirSync(folder) : []).map((name) =>
      decodeURIComponent(name.replace(/\.json$/, "")),
    );
    return { body: { workspaces: { ids, values: ids.map(workspaceOf) } } };
  };
  const ofSettings = {
    GET: ({ parts: [id] }: Call): Reply => ({ body: settingsOf(id) }),
    PUT: ({ parts: [id], body }: Call): Reply => settingsOf(id) && store("settings", id, String(body.raw)),
  };
  const ofWorkspace = {
    GET: ({ parts: [id] }: Call): Reply => ({ body: workspaceOf(id) }),
    PUT: ({ parts: [id], body }: Call): Reply =>
      store("workspaces", id, JSON.stringify({ version: 1, data: body.data })),
    DELETE({ parts: [id] }: Call): Reply {
      rmSync(fileOf("workspaces", id), { force: true });
      return noContent;
    },
  };
  return [
    [/^\/lab\/api\/settings\/?$/, { GET: (): Reply => ({ body: { settings: Object.keys(schemas).map(settingsOf) } }) }],
    [/^\/lab\/api\/settings\/(.+)$/, ofSettings],
    [/^\/lab\/api\/workspaces\/?$/, { GET: listWorkspaces }],
    [/^\/lab\/api\/workspaces\/(.+)$/, ofWorkspace],
  ];
}
