import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { tempFolder } from "./folders.ts";

/** A self-signed certificate and its key, as paths. Guard with `missing("openssl")`. */
export function selfSigned(name, altNames = undefined) {
  const folder = tempFolder();
  const [cert, key] = [join(folder, "cert.pem"), join(folder, "key.pem")];
  const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2".split(" ");
  const names = ["-subj", `/CN=${name}`, ...(altNames ? ["-addext", `subjectAltName=${altNames}`] : [])];
  execFileSync("openssl", [...request, ...names, "-keyout", key, "-out", cert], { stdio: "ignore" });
  return { cert, key };
}
