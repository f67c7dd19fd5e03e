import { type Channel, type Message, newMessage } from "../protocol/wire.js";

/** Bytes of messages, past which output is dropped. */
const MAX_KEPT = 16_000_000;

const droppedNotice = `\nOutput was dropped here: more than ${MAX_KEPT / 1e6} MB came while the connection was down.\n`;

export interface Entry {
  readonly channel: Channel;
  readonly message: Message;
  /** Rises from each message to the next. */
  readonly serial: number;
}

interface KeptEntry extends Entry {
  readonly size: number;
}

/** A request has only a few other messages, and its cell cannot end without them. */
function isOutput({ channel, message }: Entry): boolean {
  return channel === "iopub" && !["status", "execute_input", "error"].includes(message.header.msg_type);
}

/** The messages that a client is not known to have received. */
export class Backlog {
  private readonly kept: KeptEntry[] = [];
  private size = 0;
  /** For each request whose output is being dropped, the notice that says so. */
  private readonly notices = new Map<string | undefined, KeptEntry>();

  get entries(): readonly Entry[] {
    return this.kept;
  }

  keep(entry: Entry): void {
    const { header, parent_header: request } = entry.message;
    const size = Buffer.byteLength(JSON.stringify(entry.message));
    const notice = this.notices.get(request.msg_id);
    if (!isOutput(entry) || (!notice && this.size + size <= MAX_KEPT)) {
      this.kept.push({ ...entry, size });
      this.size += size;
    } else {
      // The notice stands in for the latest output dropped, so that it is confirmed only when all of it has arrived.
      if (notice) this.kept.splice(this.kept.lastIndexOf(notice), 1);
      const message = newMessage("stream", header.session, { name: "stderr", text: droppedNotice }, request);
      const latest = { ...entry, message, size: 0 };
      this.kept.push(latest);
      this.notices.set(request.msg_id, latest);
    }
  }

  /** Forgets the messages up to this one. */
  confirm(serial: number): void {
    while (this.kept.length > 0 && this.kept[0].serial <= serial) this.size -= this.kept.shift()?.size ?? 0;
    for (const [request, notice] of this.notices) if (notice.serial <= serial) this.notices.delete(request);
  }
}
