// Jupyter's messages, as they go over a WebSocket.
import type { WebSocket } from "ws";
import { type Channel, type Message, messageOf, partsOf } from "../protocol/wire.js";
import { withoutProtoKeys } from "./proto-keys.js";

/** Jupyter's binary form of a message: a count of offsets, the offsets, the channel, and the message's parts. */
export const binaryProtocol: string = "v1.kernel.websocket.jupyter.org";

export function encode(socket: WebSocket, channel: Channel, given: Message): Buffer | string {
  const message = withoutProtoKeys(given);
  if (socket.protocol !== binaryProtocol) return JSON.stringify({ ...message, channel, buffers: [] });
  const parts = [Buffer.from(channel), ...partsOf(message)];
  const offsets = [8 * (parts.length + 2)];
  for (const { length } of parts) offsets.push((offsets.at(-1) as number) + length);
  const table = Buffer.alloc(offsets[0]);
  for (const [k, value] of [offsets.length, ...offsets].entries()) table.writeBigUInt64LE(BigInt(value), 8 * k);
  return Buffer.concat([table, ...parts]);
}

export function decode(socket: WebSocket, data: Buffer): Message & { channel: string } {
  if (socket.protocol !== binaryProtocol) return withoutProtoKeys(JSON.parse(String(data)));
  const offset = (k: number): number => Number(data.readBigUInt64LE(8 * (k + 1)));
  const [channel, ...parts] = [0, 1, 2, 3, 4].map((k) => data.subarray(offset(k), offset(k + 1)));
  return { ...withoutProtoKeys(messageOf(parts)), channel: String(channel) };
}
