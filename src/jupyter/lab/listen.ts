import { once } from "node:events";
import type { AddressInfo, Server } from "node:net";
import { InputError } from "../../input.js";

export const LOOPBACK: string = "127.0.0.1";
const USUAL_PORT = 8888;
const PORTS_TRIED = 50;

/** Why a port cannot be had. Windows reserves whole ranges, and denies access to them. */
const obstacles: ReadonlyMap<unknown, string> = new Map([
  ["EADDRINUSE", "is in use"],
  ["EACCES", "is reserved"],
]);

/** Listens on the port given, or else on the first to be had from Jupyter's usual one. Returns the port. */
export async function listen(server: Server, port: number | undefined): Promise<number> {
  const ports = port === undefined ? Array.from({ length: PORTS_TRIED }, (_, k) => USUAL_PORT + k) : [port];
  let firstObstacle: string | undefined;
  for (const candidate of ports) {
    try {
      await once(server.listen(candidate, LOOPBACK), "listening");
      return (server.address() as AddressInfo).port;
    } catch (error) {
      const obstacle = obstacles.get((error as NodeJS.ErrnoException).code);
      if (!obstacle) throw error;
      firstObstacle ??= obstacle;
    }
  }
  throw new InputError(`Port ${ports[0]} ${firstObstacle}. Give another with --port, or --port 0 for any.`);
}
