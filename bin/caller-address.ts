import { BlockList, isIP } from "node:net";
import { SettingsError } from "@/lib/core/settings";

const familyOf = (address: string): "ipv4" | "ipv6" => (isIP(address) === 6 ? "ipv6" : "ipv4");
const plain = (address: string): string => address.trim().replace(/^::ffff:(?=\d+\.)/i, "");

/** Reads addresses and CIDR ranges, separated by commas. */
export function trustedProxies(list = ""): BlockList {
  const proxies = new BlockList();
  for (const entry of list.split(/[\s,]+/).filter(Boolean)) {
    const [, address = "", prefix] = /^([^/]+)(?:\/(\d+))?$/.exec(entry) ?? [];
    const bits = isIP(address) === 6 ? 128 : 32;
    if (!isIP(address) || Number(prefix) > bits) {
      throw new SettingsError(`ANNONA_TRUSTED_PROXIES: ${entry} is not an address or a CIDR range`);
    }
    proxies.addSubnet(address, Number(prefix ?? bits), familyOf(address));
  }
  return proxies;
}

/** Walks X-Forwarded-For back from our own socket. Only a trusted proxy is believed about who called it. */
export function callerAddress(socketAddress: string, forwardedFor: string, proxies: BlockList): string {
  let caller = plain(socketAddress);
  for (const hop of forwardedFor.split(",").map(plain).reverse()) {
    if (!isIP(hop) || !proxies.check(caller, familyOf(caller))) break;
    caller = hop;
  }
  return caller;
}
