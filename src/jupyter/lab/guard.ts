// The server runs code for whoever it lets in.
import { createHash, randomBytes, timingSafeEqual } from "node:crypto";
import type { IncomingMessage } from "node:http";
import { HttpError } from "./http.js";

function newSecret(): string {
  return randomBytes(24).toString("hex");
}

function isSame(given: string | null | undefined, secret: string | undefined): boolean {
  const digest = (text: string): Buffer => createHash("sha256").update(text).digest();
  return Boolean(given && secret && timingSafeEqual(digest(given), digest(secret)));
}

/** A browser shares cookies between ports, and through a tunnel the port that it sees is not the one we listen on. */
function cookieName({ headers }: IncomingMessage): string {
  return `lvi-lab-${/:(\d+)$/.exec(headers.host ?? "")?.[1] ?? 80}`;
}

export class Guard {
  readonly token: string = newSecret();
  private singleUseToken: string | undefined;

  /** Lets the page load its scripts and images, and survive a reload. */
  cookieFor(request: IncomingMessage): string {
    return `${cookieName(request)}=${this.token}; Path=/; HttpOnly; SameSite=Strict`;
  }

  /** A token for a browser's command line, which other users of the machine can read. */
  tokenForOneVisit(): string {
    this.singleUseToken = newSecret();
    return this.singleUseToken;
  }

  /** Throws unless a request is the user's own. */
  check(request: IncomingMessage, query: URLSearchParams): void {
    const { headers } = request;
    // Another site can point its own name at this machine. Any port passes, for the sake of ssh tunnels.
    if (!/^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i.test(headers.host ?? ""))
      throw new HttpError(403, "This server answers to 127.0.0.1 and localhost only.");
    if (headers.origin !== undefined && headers.origin !== `http://${headers.host}`)
      throw new HttpError(403, "Requests from other sites are refused.");
    const stated = /^(?:token|bearer) (.*)/i.exec(headers.authorization ?? "")?.[1] ?? query.get("token");
    if (isSame(stated, this.token)) return;
    if (isSame(stated, this.singleUseToken)) {
      this.singleUseToken = undefined;
      return;
    }
    // A page on another port of this machine counts as the same site, and its requests carry the cookie.
    const isOwnPage = ["same-origin", "none"].includes(String(headers["sec-fetch-site"] ?? "none"));
    const cookie = new RegExp(`(?:^|; *)${cookieName(request)}=(\\w+)`).exec(headers.cookie ?? "")?.[1];
    if (isOwnPage && isSame(cookie, this.token)) return;
    throw new HttpError(403, "Open the address with its token, as the terminal shows it.");
  }
}
