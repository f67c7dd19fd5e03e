// The page, its files, and the answers that JupyterLab needs before it starts.
import { readFileSync } from "node:fs";
import { userInfo } from "node:os";
import type { Bundle } from "./bundle.js";
import { type Call, mediaTypeOf, type Reply, type Route } from "./http.js";
import { ProjectFiles } from "./project-files.js";

function page({ parts: [mode, workspace, treePath] }: Call, version: string, token: string): Reply {
  const config = {
    ...{ appName: "JupyterLab", appNamespace: "lab", appVersion: version, notebookVersion: "[2, 0, 0]" },
    ...{ baseUrl: "/", appUrl: "/lab", treeUrl: "/lab/tree", themesUrl: "/lab/api/themes" },
    ...{ settingsUrl: "/lab/api/settings", translationsApiUrl: "/lab/api/translations" },
    ...{ mode: mode === "doc" ? "single-document" : "multiple-document", workspace: workspace || "default", treePath },
    ...{ token, appendToken: true, allow_hidden_files: true, delete_to_trash: true, quitButton: true },
    ...{ terminalsAvailable: false, buildAvailable: false, buildCheck: false, exposeAppInBrowser: true },
  };
  const body = `<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>JupyterLab</title><link rel="icon" href="data:,"><link rel="stylesheet" href="/static/lab.css">
<script id="jupyter-config-data" type="application/json">${JSON.stringify(config).replaceAll("<", "\\u003c")}</script>
</head><body class="jp-ThemedContainer"><script type="module" src="/static/lab.js"></script></body></html>`;
  return { body, type: "text/html", headers: { "content-security-policy": "frame-ancestors 'none'" } };
}

function user(): object {
  const name = process.env.USER ?? userInfo().username;
  const identity = { username: name, name, display_name: name, initials: name[0], color: null, avatar_url: null };
  return { identity, permissions: {} };
}

export function frontEndRoutes({ folder, version }: Bundle, token: string): Route[] {
  const files = new ProjectFiles(folder);
  const file = ({ parts: [route] }: Call): Reply => ({
    body: readFileSync(files.locate(route)),
    type: mediaTypeOf(route),
  });
  const always = (body: object): Route[1] => ({ GET: (): Reply => ({ body }) });
  const languages = { data: { en: { displayName: "English", nativeName: "English" } }, message: "" };
  return [
    [/^\/(?:static|lab\/api\/themes)\/(.+)$/, { GET: file }],
    [/^\/lab\/api\/translations\/?$/, always(languages)],
    [/^\/lab\/api\/translations\/.+$/, always({ data: {}, message: "" })],
    [/^\/api\/me$/, { GET: (): Reply => ({ body: user() }) }],
    [/^\/api\/config\/\w+$/, always({})],
    [/^\/api(?:\/status)?\/?$/, always({ version: "2.0.0" })],
    [
      /^\/(?:(lab|doc)(?:\/workspaces\/([\w-]+))?(?:\/tree\/(.*))?\/?)?$/,
      { GET: (call: Call): Reply => page(call, version, token) },
    ],
  ];
}
