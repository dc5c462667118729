import { expect, test } from "vitest";
import { callerAddress, trustedProxies } from "./caller-address";

const proxies = trustedProxies("10.0.0.0/8, ::1");

test.each([
  ["a caller that is no proxy, whatever it claims", "::ffff:192.0.2.1", "198.51.100.1", "192.0.2.1"],
  ["the caller of a trusted proxy", "::1", "192.0.2.1", "192.0.2.1"],
  ["the first stranger in a chain of proxies", "10.0.0.1", "198.51.100.1, 192.0.2.1, 10.0.0.2", "192.0.2.1"],
  ["the proxy when it passes on something that is no address", "10.0.0.1", "192.0.2.1, unknown", "10.0.0.1"],
  ["the proxy when it names nobody", "10.0.0.1", "", "10.0.0.1"],
])("records %s", (_name, socketAddress, forwardedFor, expected) => {
  expect(callerAddress(socketAddress, forwardedFor, proxies)).toBe(expected);
});

test.each(["proxy.example", "10.0.0.0/33", "10.0.0.0/"])("refuses %s as a trusted proxy", (entry) => {
  expect(() => trustedProxies(entry)).toThrow(`${entry} is not an address`);
});
