import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { WebSocket } from "ws";
import { cli, folderWith, isRunning, lvi, notebookOf, projectWith, serve, until } from "../../testing/support.js";
import { newMessage } from "../protocol/wire.js";
import { argumentsFor } from "./installed-jupyter.js";

async function startLab(files = {}) {
  const project = projectWith({ "notebooks/a.ipynb": notebookOf("1"), ...files });
  const { url, child } = await serve([cli, "lab", "--builtin", "--no-browser", "--port", "0"], { cwd: project });
  const authorization = `token ${url.searchParams.get("token")}`;
  // fetch would tidy the path and refuse to set Host.
  const call = async (method: string, path: string, body?: object, headers: object = { authorization }) => {
    const [response] = await once(
      request({ host: url.hostname, port: url.port, method, path, headers }).end(JSON.stringify(body)),
      "response",
    );
    const text = Buffer.concat(await response.toArray()).toString();
    return { status: response.statusCode, headers: response.headers, text, json: () => JSON.parse(text) };
  };
  const connect = (id: string, headers: object = { authorization }) =>
    new WebSocket(`ws://${url.host}/api/kernels/${id}/channels`, { headers });
  const startKernel = async () => (await call("POST", "/api/sessions", { path: "notebooks/a.ipynb" })).json().kernel.id;
  return { project, url, child, authorization, call, connect, startKernel };
}

test("every request and socket needs the token, and our own Host and Origin", async () => {
  const { url, authorization, call, connect, startKernel } = await startLab();
  const cookie = (await call("GET", `/lab${url.search}`, undefined, {})).headers["set-cookie"][0].split(";")[0];
  const refused = [
    {},
    { authorization: "token wrong" },
    { authorization, host: `example.test:${url.port}` },
    { authorization, origin: "http://example.test" },
    { authorization, origin: "null" },
    { cookie, origin: "http://127.0.0.1:1" },
    { cookie, "sec-fetch-site": "same-site" },
  ];
  for (const path of [
    "/lab",
    "/static/lab.css",
    "/api/contents",
    "/api/kernels",
    "/files/package.json",
    "/lab/api/settings",
  ]) {
    for (const headers of refused)
      expect([path, headers, (await call("GET", path, undefined, headers)).status]).toEqual([path, headers, 403]);
    for (const headers of [{ authorization }, { cookie }])
      expect((await call("GET", path, undefined, headers)).status).toBe(200);
  }
  const id = await startKernel();
  for (const headers of refused) expect((await once(connect(id, headers), "error"))[0].message).toMatch(/403/);
  await once(connect(id), "open");
});

test("no path leads out of the project, by .. or by a link", async () => {
  const { project, call } = await startLab();
  const outside = folderWith({ "secret.txt": "secret" });
  symlinkSync(outside, join(project, "door"));
  symlinkSync(join(outside, "secret.txt"), join(project, "window.txt"));
  symlinkSync(join(outside, "new.txt"), join(project, "dangling.txt"));
  symlinkSync(outside, join(project, ".ipynb_checkpoints"));
  const up = `../${outside.split("/").at(-1)}/secret.txt`;
  const text = { type: "file", format: "text", content: "changed" };
  for (const path of [
    up,
    encodeURIComponent(up),
    "door/secret.txt",
    "door/deep/new.txt",
    "window.txt",
    "dangling.txt",
  ]) {
    const plain = decodeURIComponent(path);
    const answers = await Promise.all([
      call("GET", `/api/contents/${path}`),
      call("GET", `/files/${path}`),
      call("PUT", `/api/contents/${path}`, text),
      call("DELETE", `/api/contents/${path}`),
      call("PATCH", "/api/contents/package.json", { path: plain }),
      call("POST", "/api/contents", { copy_from: plain }),
      call("POST", "/api/sessions", { path: plain }),
    ]);
    expect([path, new Set(answers.map(({ status }) => status))]).toEqual([path, new Set([403])]);
  }
  expect((await call("POST", "/api/contents", { ext: `/../${up}` })).status).toBe(403);
  expect((await call("POST", "/api/contents/package.json/checkpoints")).status).toBe(403);
  expect((await call("GET", "/static/../../../../package.json")).status).toBe(403);
  expect((await call("GET", "/api/contents")).json().content.map(({ name }) => name)).toEqual([
    "notebooks",
    "package.json",
  ]);
  expect([readdirSync(outside), readFileSync(join(outside, "secret.txt"), "utf8")]).toEqual([["secret.txt"], "secret"]);
});

test("files are created, copied, renamed, uploaded and deleted, and nothing is lost", async () => {
  const { project, call } = await startLab({ "b.txt": "b" });
  const read = (path: string) => readFileSync(join(project, path));
  const made = async (body: object) => (await call("POST", "/api/contents/notebooks", body)).json().path;
  expect([
    await made({ type: "notebook" }),
    await made({ type: "notebook" }),
    await made({ copy_from: "notebooks/a.ipynb" }),
  ]).toEqual(["Untitled", "Untitled1", "a-Copy1"].map((name) => `notebooks/${name}.ipynb`));
  expect((await call("PATCH", "/api/contents/notebooks/a.ipynb", { path: "b.txt" })).status).toBe(409);
  expect(
    (await call("PUT", "/api/contents/notebooks/a.ipynb", { type: "notebook", content: { cells: 1 } })).status,
  ).toBe(400);
  expect(String(read("notebooks/a.ipynb"))).toBe(notebookOf("1"));

  const bytes = gzipSync("a problem");
  const piece = (chunk: number, part: Buffer) =>
    call("PUT", "/api/contents/p.mps.gz", { type: "file", format: "base64", chunk, content: part.toString("base64") });
  await piece(1, bytes.subarray(0, 9));
  expect(existsSync(join(project, "p.mps.gz"))).toBe(false);
  await piece(-1, bytes.subarray(9));
  expect(read("p.mps.gz")).toEqual(bytes);

  for (const content of ["first", "second"]) {
    await call("PUT", "/api/contents/b.txt", { type: "file", format: "text", content });
    expect((await call("DELETE", "/api/contents/b.txt")).status).toBe(204);
  }
  const trashed = readdirSync(join(project, ".lvi/trash")).map((moment) => String(read(`.lvi/trash/${moment}/b.txt`)));
  expect([existsSync(join(project, "b.txt")), trashed.sort()]).toEqual([false, ["first", "second"]]);
});

test.each(["SIGTERM", "SIGKILL"])(
  "a kernel that dies is replaced, and a busy one ends with the server's %s",
  async (signal) => {
    const { project, child, connect, startKernel } = await startLab();
    const socket = connect(await startKernel()).on("error", () => {});
    await once(socket, "open");
    let heard = "";
    socket.on("message", (data) => (heard += data));
    const run = (code: string) =>
      socket.send(JSON.stringify({ ...newMessage("execute_request", "test", { code }), channel: "shell" }));
    run("process.exit(1)");
    await until(() => heard.includes('"restarting"'));
    run(
      'import { writeFileSync } from "node:fs"; writeFileSync("../pid", String(process.pid)); console.log("busy now"); for (;;);',
    );
    await until(() => heard.includes("busy now\\n"));
    const pid = Number(readFileSync(join(project, "pid"), "utf8"));
    expect(isRunning(pid)).toBe(true);
    child.kill(signal);
    await until(() => !isRunning(pid));
  },
);

test("the built-in lab refuses to listen anywhere else, and says when its port is taken", async () => {
  const { project, url } = await startLab();
  const refusal = (...words: string[]) => lvi(["lab", "--builtin", "--no-browser", ...words], project);
  expect(refusal("--ip=0.0.0.0")).toMatchObject({ status: 2, stderr: expect.stringContaining("127.0.0.1 only") });
  expect(refusal("--port", url.port)).toMatchObject({ status: 2, stderr: expect.stringContaining("is in use") });
});

test.each([["--ip=localhost"], ["--ip", "localhost"], ["--ServerApp.ip=localhost"]])(
  "%s reaches an installed Jupyter alone",
  (...given) => {
    const words = argumentsFor(
      { command: "jupyter-lab", version: "4.2" },
      [...given, "--allow-root"],
      "notebooks/a.ipynb",
    );
    expect(words).toEqual(["--LabApp.default_url=/lab/tree/notebooks/a.ipynb", ...given, "--allow-root"]);
  },
);
