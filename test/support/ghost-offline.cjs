// Loaded into the tests' Ghost, which has no setting that keeps it from measuring pictures or pinging other sites.
const dns = require("node:dns");
const { Socket } = require("node:net");

const LOOPBACK = "127.0.0.1";
const refusal = (host) => Object.assign(new Error(`${host} is not loopback`), { code: "EOFFLINE" });

const { connect } = Socket.prototype;
Socket.prototype.connect = function (...args) {
  const [target, hostName] = args.flat();
  const host = typeof target === "object" ? target.host : hostName;
  if (host === LOOPBACK) return connect.apply(this, args);
  this.connecting = true;
  setImmediate(() => this.destroy(refusal(host)));
  return this;
};

for (const name of ["lookup", "resolve", "resolve4", "resolve6"]) {
  const isAllowed = (host) => name === "lookup" && host === LOOPBACK;
  for (const owner of [dns, dns.Resolver.prototype].filter((each) => each[name])) {
    const real = owner[name];
    owner[name] = (host, ...rest) =>
      isAllowed(host) ? real(host, ...rest) : setImmediate(rest.at(-1), refusal(host));
  }
  for (const owner of [dns.promises, dns.promises.Resolver.prototype].filter((each) => each[name])) {
    const real = owner[name];
    owner[name] = (host, ...rest) => (isAllowed(host) ? real(host, ...rest) : Promise.reject(refusal(host)));
  }
}
