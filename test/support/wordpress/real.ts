// Debian's WordPress on a MariaDB of its own, on loopback. It reads nothing from /etc and can reach no other host.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir, userInfo } from "node:os";
import { join } from "node:path";
import { corpora, missing, need, outputOf, which } from "../needs.ts";
import { freePort } from "../postgres.ts";
import { restClient } from "./rest.ts";

const SOURCE = process.env.OFFPRINT_TEST_WORDPRESS ?? "/usr/share/wordpress";
const THEME = "twentytwentyone";
const script = (name) => join(import.meta.dirname, "php", name);

/** For `describe.skipIf(noWordPress())`. Give `wordpressData` too if the test loads the corpus. */
export function noWordPress(...more) {
  const hasModules = () => {
    const modules = outputOf("php", "-m").split("\n");
    return ["mysqli", "gd", "SimpleXML", "mbstring"].every((name) => modules.includes(name));
  };
  const files = [join(SOURCE, "wp-settings.php"), join(SOURCE, "wp-content/themes", THEME, "style.css")];
  return missing(
    files,
    "mariadbd",
    "mariadb",
    "mariadb-dump",
    need("PHP with mysqli, gd, xml and mbstring", hasModules),
    ...more,
  );
}

function run(program, args, { env, input = "" }) {
  return new Promise((resolve, reject) => {
    const child = execFile(which(program), args, { env, maxBuffer: 2 ** 30 }, (error, stdout, stderr) =>
      error ? reject(new Error(`${program} failed: ${stderr}${stdout}`)) : resolve(stdout),
    );
    child.stdin.on("error", () => {}).end(input);
  });
}

/** Starts a server, and resolves with the function that stops it, once it has printed `ready`. */
async function startServer(program, args, env, ready) {
  // In a process group of its own, because PHP's workers outlive their parent.
  const child = spawn(which(program), args, { env, detached: true, stdio: ["ignore", "ignore", "pipe"] });
  const exited = once(child, "exit");
  const kill = () =>
    child.exitCode === null && child.signalCode === null && process.kill(-child.pid, "SIGKILL");
  process.on("exit", kill);
  let log = "";
  await new Promise((resolve, reject) => {
    child.stderr.on("data", function collect(chunk) {
      log += chunk;
      if (!log.includes(ready)) return;
      child.stderr.off("data", collect).resume();
      resolve();
    });
    exited.then(() => reject(new Error(`${program} did not start:\n${log}`)));
  });
  return async () => {
    process.off("exit", kill);
    kill();
    await exited;
  };
}

/** Links to WordPress's code, around a configuration and a wp-content of this site's own. */
function layOut(root) {
  mkdirSync(join(root, "wp-content/uploads"), { recursive: true });
  mkdirSync(join(root, "wp-content/mu-plugins"));
  const shared = readdirSync(SOURCE).filter((name) => !/^(?:\.|wp-config|wp-content)/.test(name));
  for (const name of [...shared, "wp-content/themes"]) symlinkSync(join(SOURCE, name), join(root, name));
  cpSync(script("wp-config.php"), join(root, "wp-config.php"));
  cpSync(script("test-site.php"), join(root, "wp-content/mu-plugins/test-site.php"));
}

/**
 * An empty WordPress with the users admin, editor, author and contributor, and the custom type `book` (taxonomy
 * `genre`, registered fields `subtitle` and `rating`). The caller stops it.
 *
 * `corpus` loads the theme test data: 79 posts and pages, their comments, and a real file for each attachment.
 * `folder`, such as "/blog", installs it in a subfolder.
 */
export async function startWordPress({ corpus = false, folder = "", port = undefined } = {}) {
  const dir = mkdtempSync(join(tmpdir(), "offprint-wp-"));
  const address = `127.0.0.1:${port ?? (await freePort())}`;
  const [url, root, socket] = [`http://${address}${folder}`, join(dir, `www${folder}`), join(dir, "db.sock")];
  const uploads = join(root, "wp-content/uploads");
  const env = { ...process.env, WP_URL: url, WP_ROOT: `${root}/`, WP_SOCKET: socket, WP_THEME: THEME };
  const client = (program, args, input) =>
    run(program, ["--no-defaults", "-S", socket, ...args], { env, input });
  const phpSettings = ["display_errors=0", "log_errors=1", "memory_limit=1G"].map(
    (setting) => `-d${setting}`,
  );
  const phpFile = async (name, args = [], input = "") =>
    JSON.parse(await run("php", [...phpSettings, script(name), ...args], { env, input }));
  const stops = [];
  const stop = async () => {
    for (const stopServer of stops.splice(0)) await stopServer();
    rmSync(dir, { recursive: true, force: true, maxRetries: 3 });
  };

  try {
    layOut(root);
    mkdirSync(join(dir, "db"));
    // Without grant tables the data folder needs no installing. Only this user can reach the socket.
    const database = [
      "--no-defaults",
      `--datadir=${dir}/db`,
      `--socket=${socket}`,
      `--user=${userInfo().username}`,
    ];
    database.push("--skip-networking", "--skip-grant-tables", "--innodb-log-file-size=16M");
    database.push("--innodb-flush-log-at-trx-commit=0", "--innodb-file-per-table=0", "--debug-no-sync");
    stops.push(await startServer("mariadbd", database, env, "ready for connections"));
    await client("mariadb", ["-e", "CREATE DATABASE wp"]);
    const { users, loginPassword } = await phpFile("install.php");
    const web = [
      ...phpSettings,
      `-derror_log=${dir}/php.log`,
      "-dopcache.enable_cli=1",
      "-dpost_max_size=64M",
    ];
    web.push("-q", "-S", address, "-t", join(dir, "www"), script("router.php"));
    stops.push(await startServer("php", web, { ...env, PHP_CLI_SERVER_WORKERS: "4" }, "started"));

    let saved = "";
    const site = {
      url,
      root,
      user: "admin",
      /** The admin's application password. `users` has each user's, by name. */
      password: users.admin,
      users,
      /** Every user's password for wp-login.php. */
      loginPassword,
      ...restClient(url, users),
      /** Runs the body of a PHP function as the admin, with `$args`, and gives what it returns. */
      php: (code, args = null) => phpFile("run.php", [], JSON.stringify({ code, args })),
      sql: (statements) => client("mariadb", ["-BN", "wp"], statements),
      loadExport: (file) => phpFile("load-export.php", [file]),
      /** Makes the present state the one that `reset` returns to. */
      async save() {
        saved = await client("mariadb-dump", ["--skip-lock-tables", "wp"]);
        rmSync(join(dir, "saved"), { recursive: true, force: true });
        cpSync(uploads, join(dir, "saved"), { recursive: true });
      },
      async reset() {
        await site.sql(saved);
        if (existsSync(uploads)) rmSync(uploads, { recursive: true });
        cpSync(join(dir, "saved"), uploads, { recursive: true });
      },
      stop,
    };
    if (corpus) await site.loadExport(join(corpora, "wordpress/themeunittestdata.wordpress.xml"));
    await site.save();
    return site;
  } catch (error) {
    await stop();
    throw error;
  }
}
