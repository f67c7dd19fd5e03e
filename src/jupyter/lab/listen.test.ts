import { EventEmitter } from "node:events";
import { expect, test } from "vitest";
import { listen } from "./listen.js";

function serverRefusing(codes: Record<number, string>) {
  const server = new EventEmitter();
  return Object.assign(server, {
    listen(port: number) {
      setImmediate(() => (codes[port] ? server.emit("error", { code: codes[port] }) : server.emit("listening")));
      return Object.assign(server, { address: () => ({ port }) });
    },
  });
}

test("a port that is reserved is passed over, unless it was asked for", async () => {
  const codes = { 8888: "EACCES", 8889: "EADDRINUSE" };
  expect(await listen(serverRefusing(codes), undefined)).toBe(8890);
  await expect(listen(serverRefusing(codes), 8888)).rejects.toThrow("Port 8888 is reserved");
});
