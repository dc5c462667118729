import { randomBytes } from "node:crypto";
import { existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Reply } from "./replies";

const tokenLifeSeconds = 3600;

/** The provider's one client. Its password is made at the first start and kept, and its tokens last until a restart. */
export class Access {
  readonly username = "sample-client";
  readonly password: string;
  private readonly expiries = new Map<string, number>();

  constructor(dataDir: string) {
    const path = join(dataDir, "password");
    if (!existsSync(path)) {
      writeFileSync(`${path}.new`, randomBytes(24).toString("base64url"), { mode: 0o600, flush: true });
      renameSync(`${path}.new`, path);
    }
    this.password = readFileSync(path, "utf8");
  }

  acceptsBasic(authorization: string): boolean {
    return authorization === `Basic ${Buffer.from(`${this.username}:${this.password}`).toString("base64")}`;
  }

  accepts(authorization: string): boolean {
    return this.acceptsBasic(authorization) || Date.now() < (this.expiries.get(authorization) ?? 0);
  }

  issueToken(authorization: string, form: string): Reply {
    if (!this.acceptsBasic(authorization)) return { status: 401, body: { error: "invalid_client" } };
    if (new URLSearchParams(form).get("grant_type") !== "client_credentials") {
      return { status: 400, body: { error: "unsupported_grant_type" } };
    }
    const token = randomBytes(24).toString("base64url");
    this.expiries.set(`Bearer ${token}`, Date.now() + tokenLifeSeconds * 1000);
    return { status: 200, body: { access_token: token, token_type: "Bearer", expires_in: tokenLifeSeconds } };
  }

  expireTokens(): void {
    this.expiries.clear();
  }
}
