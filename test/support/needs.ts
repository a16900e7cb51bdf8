import { spawnSync } from "node:child_process";
import {
  accessSync,
  constants,
  existsSync,
  readdirSync,
  readFileSync,
  realpathSync,
  statSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join, resolve } from "node:path";

export const corpora = resolve(
  process.env.OFFPRINT_CORPORA ?? join(import.meta.dirname, "../../../shared/corpora"),
);

/** The full path of a program on PATH (or in sbin), if it is installed. */
export function which(program) {
  const folders = [...(process.env.PATH ?? "").split(delimiter), "/usr/sbin", "/usr/local/sbin"];
  return folders
    .map((folder) => join(folder, program))
    .find((path) =>
      holds(() => {
        accessSync(path, constants.X_OK);
        return statSync(path).isFile();
      }),
    );
}

function holds(check) {
  try {
    return Boolean(check());
  } catch {
    return false;
  }
}

/** What a program prints, or undefined if it is absent or fails. */
export function outputOf(program, ...args) {
  const path = program.includes("/") ? program : which(program);
  if (!path) return undefined;
  const options = { encoding: "utf8", stdio: ["ignore", "pipe", "pipe"], timeout: 60_000 };
  const { status, stdout, stderr } = spawnSync(path, args, options);
  return status === 0 ? stdout + stderr : undefined;
}

const runs = (...command) => outputOf(...command) !== undefined;

function hasVersion(least, ...command) {
  const version = /\d+\.\d+(?:\.\d+)?/.exec(outputOf(...command) ?? "")?.[0];
  return version !== undefined && version.localeCompare(least, "en", { numeric: true }) >= 0;
}

function hasWriter() {
  const folder = dirname(realpathSync(which("soffice")));
  return ["libswlo.so", "../Frameworks/libswlo.dylib"].some((library) => existsSync(join(folder, library)));
}

const FULL_VIM = 'if has("iconv") && filereadable($VIMRUNTIME . "/indent/html.vim") | quit | endif';

/** Programs whose name on PATH is not enough: it may be a stub, a cut-down build or too old. */
const PROGRAMS = {
  chromium: ["a Chromium that starts", () => runs("chromium", "--version")],
  git: ["git 2.28 or later", () => hasVersion("2.28", "git", "--version")],
  nginx: ["nginx 1.19.5 or later", () => hasVersion("1.19.5", "nginx", "-v")],
  openssl: ["openssl 1.1.1 or later", () => hasVersion("1.1.1", "openssl", "version")],
  psql: ["psql", () => runs("psql", "--version")],
  soffice: ["LibreOffice with Writer", hasWriter],
  tidy: ["HTML Tidy 5 or later", () => hasVersion("5", "tidy", "-v")],
  unzip: ["Info-ZIP's unzip with Unicode", () => outputOf("unzip", "-v")?.includes("UNICODE_SUPPORT")],
  vim: [
    "vim with its runtime files",
    () => runs("vim", "-Nnes", "-u", "NONE", "-i", "NONE", "-c", FULL_VIM, "-c", "cquit"),
  ],
};

/** A need that `check` decides. `name` completes "Skipping tests that need". */
export const need = (name, check) => ({ name, check });

/** At least `count` files with this ending, and not empty, in or below a folder. */
export function filesIn(folder, ending, count) {
  const isFilled = (entry) => entry.isFile() && statSync(join(entry.parentPath, entry.name)).size > 0;
  return need(`${count} ${ending ? `*${ending} ` : ""}file${count === 1 ? "" : "s"} in ${folder}`, () => {
    const entries = readdirSync(folder, { recursive: true, withFileTypes: true });
    return entries.filter((entry) => entry.name.endsWith(ending) && isFilled(entry)).length >= count;
  });
}

export function fileWith(path, text) {
  return need(`${path} with ${text} in it`, () => readFileSync(path, "utf8").includes(text));
}

/** A server that root starts becomes another user, who must be able to reach the temporary folders. */
export const sharedTempFolder = need(
  `a temporary folder that other users can enter, unlike ${tmpdir()}`,
  () => {
    const isOpen = (path) =>
      (statSync(path).mode & constants.S_IXOTH) > 0 && (path === "/" || isOpen(dirname(path)));
    return process.getuid() !== 0 || isOpen(realpathSync(tmpdir()));
  },
);

function asNeed(given) {
  if (typeof given !== "string") return given;
  if (given.includes("/"))
    return need(given, () =>
      statSync(given).isFile() ? statSync(given).size > 0 : filesIn(given, "", 1).check(),
    );
  return Object.hasOwn(PROGRAMS, given) ? need(...PROGRAMS[given]) : need(given, () => which(given));
}

/**
 * For `test.skipIf(missing("xmllint", wordpressData))`. Each need is a program's name, the absolute path of a
 * file, or made by `need`, as those in corpora.ts are. Ask for the very thing that the test uses.
 * Says what is missing. Under .ci/run, which installs everything, a missing need is a failure.
 */
export function missing(...needs) {
  const absent = needs
    .flat()
    .map(asNeed)
    .filter(({ check }) => !holds(check))
    .map(({ name }) => name);
  if (absent.length === 0) return false;
  if (process.env.OFFPRINT_NO_SKIPS) throw new Error(`This test needs ${absent.join(", ")}.`);
  process.stderr.write(`Skipping tests that need ${absent.join(", ")}.\n`);
  return true;
}
