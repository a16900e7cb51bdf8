// Real nginx and Apache on loopback, configured as docs/static-site.md says.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync } from "node:fs";
import { createServer } from "node:net";
import { dirname, join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { put, tempFolder } from "../../../support/folders.ts";
import { missing, need, outputOf, sharedTempFolder, which } from "../../../support/needs.ts";

const MODULES = "/usr/lib/apache2/modules";
const APACHE_MODULES = ["mpm_event", "authz_core", "dir", "mime", "rewrite"];
const nginxRewrite = need(
  "nginx's rewrite module",
  () => !outputOf("nginx", "-V").includes("--without-http_rewrite"),
);

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

const nginx = (
  home,
  port,
  root,
  built,
) => `daemon off; master_process off; pid ${home}/pid; error_log stderr error;
events {}
http {
  access_log off; log_not_found off;
  types { text/html html; text/css css; text/plain txt; }
  ${["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((name) => `${name}_temp_path ${home};`).join(" ")}
  server { listen 127.0.0.1:${port}; root ${root}; include ${built}/.nginx.conf; }
}`;

const apache = (home, port, root) => `ServerRoot ${home}
ServerName 127.0.0.1:${port}
Listen 127.0.0.1:${port}
PidFile ${home}/pid
ErrorLog ${home}/error.log
${APACHE_MODULES.map((name) => `LoadModule ${name}_module ${MODULES}/mod_${name}.so`).join("\n")}
${process.getuid() === 0 ? "User #65534\nGroup #65534" : ""}
TypesConfig /dev/null
AddType text/html .html
DocumentRoot ${root}
<Directory ${root}>
  AllowOverride All
</Directory>
`;

/** Serves `root`, in or below which `built` lies. Gives the address. */
async function start(program, configure, flags, root, built = root) {
  const [home, port] = [tempFolder(), await freePort()];
  chmodSync(dirname(root), 0o755);
  put(home, "config", configure(home, port, root, built));
  const server = spawn(which(program), [...flags, join(home, "config")], {
    stdio: "inherit",
    detached: true,
  });
  const exited = once(server, "exit");
  onTestFinished(async () => {
    if (server.exitCode === null) process.kill(-server.pid, "SIGKILL");
    await exited;
  });
  const url = `http://127.0.0.1:${port}`;
  await expect
    .poll(
      () =>
        fetch(`${url}/404.html`).then(
          () => true,
          () => false,
        ),
      { timeout: 30_000 },
    )
    .toBe(true);
  return url;
}

export const webServers = [
  {
    name: "nginx",
    skip: missing("nginx", nginxRewrite),
    serve: (...at) => start("nginx", nginx, ["-e", "stderr", "-c"], ...at),
  },
  {
    name: "Apache",
    skip: missing(
      "apache2",
      APACHE_MODULES.map((name) => `${MODULES}/mod_${name}.so`),
      sharedTempFolder,
    ),
    serve: (...at) => start("apache2", apache, ["-DFOREGROUND", "-f"], ...at),
  },
];
