import { randomBytes, timingSafeEqual } from "node:crypto";
import type { IncomingMessage } from "node:http";

/** Allows any port, because an SSH tunnel may change it. Any other host name could be a DNS rebinding attack. */
const LOOPBACK_HOST = /^(localhost|127\.0\.0\.1|\[::1\])(:\d{1,5})?$/i;

export interface HttpRefusal {
  readonly status: 400 | 401 | 403;
  readonly reason: string;
}

/** Decides who may talk to the server. */
export class Guard {
  readonly token: string = newSecret();

  /**
   * Lets the page fetch its own scripts and fonts, and nothing more. It is not the token, because browsers send
   * a cookie to every port of a host.
   */
  private readonly assetKey: string = newSecret();

  assetCookie(port: number): string {
    return `scoria-${port}=${this.assetKey}; HttpOnly; SameSite=Strict; Path=/assets`;
  }

  /** The request's URL, if it may pass. */
  admit({
    headers: { host = "", origin, cookie = "" },
    url: target = "",
  }: IncomingMessage): URL | HttpRefusal {
    if (!LOOPBACK_HOST.test(host)) return { status: 403, reason: "Scoria answers only to localhost." };
    if (origin !== undefined && origin.toLowerCase() !== `http://${host.toLowerCase()}`) {
      return { status: 403, reason: "Scoria does not answer other sites." };
    }
    if (!target.startsWith("/")) return { status: 400, reason: "This is not a path." };

    const url = new URL(`http://localhost${target}`);
    const cookies = cookie.split(";").map((pair) => pair.slice(pair.indexOf("=") + 1));
    const isAsset = url.pathname.startsWith("/assets/") && cookies.some((key) => matches(key, this.assetKey));
    if (isAsset || matches(url.searchParams.get("token") ?? "", this.token)) return url;
    return { status: 401, reason: "Open the whole URL that `scoria serve` printed, with its token." };
  }
}

function newSecret(): string {
  return randomBytes(24).toString("hex");
}

function matches(given: string, secret: string): boolean {
  const [a, b] = [Buffer.from(given), Buffer.from(secret)];
  return a.length === b.length && timingSafeEqual(a, b);
}
