import { BlockList, isIP } from "node:net";

/** IANA's special-purpose ranges, with multicast and the reserved block. */
const PRIVATE_IPV4 = `0.0.0.0/8 10.0.0.0/8 100.64.0.0/10 127.0.0.0/8 169.254.0.0/16 172.16.0.0/12 192.0.0.0/24
  192.0.2.0/24 192.88.99.0/24 192.168.0.0/16 198.18.0.0/15 198.51.100.0/24 203.0.113.0/24 224.0.0.0/3`;
/** Inside the public block: Teredo and 6to4, which tunnel to any IPv4 address, and the ranges for documentation. */
const PRIVATE_IPV6 = "2001::/23 2001:db8::/32 2002::/16 3fff::/20";
/** The prefixes under which an IPv4 address is written as IPv6: mapped, and through NAT64. */
const IPV4_PREFIXES = ["::ffff:", "64:ff9b::"];

const rangesIn = (list: string) => list.split(/\s+/).map((range) => range.split("/") as [string, string]);

/** Whether an IP address is on the public internet. An IPv6 address is only if it is known to be. */
export function isPublicAddress(address: string): boolean {
  const family = isIP(address);
  if (family === 0 || address.includes("%")) return false;
  const [allowed, refused] = [new BlockList(), new BlockList()];
  allowed.addSubnet("2000::", 3, "ipv6");
  for (const [start, bits] of rangesIn(PRIVATE_IPV6)) refused.addSubnet(start, Number(bits), "ipv6");
  for (const prefix of IPV4_PREFIXES) {
    allowed.addSubnet(`${prefix}0.0.0.0`, 96, "ipv6");
    for (const [start, bits] of rangesIn(PRIVATE_IPV4))
      refused.addSubnet(prefix + start, 96 + Number(bits), "ipv6");
  }
  const asIpv6 = family === 4 ? `::ffff:${address}` : address;
  return allowed.check(asIpv6, "ipv6") && !refused.check(asIpv6, "ipv6");
}
