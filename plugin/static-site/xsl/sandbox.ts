import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import vm from "node:vm";
import { errorMessage } from "../../core/index.ts";
import { expandEntities } from "./entities.ts";

const require = createRequire(import.meta.url);

/** The part of SaxonJS that is used here. It ships no types. */
interface Saxon {
  transform(options: Record<string, unknown>, mode: "sync"): { principalResult: string | null };
  getPlatform(): Platform;
  XError: new (message: string, code: string) => Error;
}

interface Platform {
  readFile(location: string | URL): string;
  resourcePromise(resource: { file?: string; location?: string | URL }): Promise<string>;
  writeFileSync(location: string | URL, text: string): void;
  writeFileAsync(location: string | URL, text: string): Promise<void>;
  parseXmlFromString(text: string, ...rest: unknown[]): unknown;
}

/** What SaxonJS gets in place of the disk and the console. */
interface SandboxIo {
  read(location: string): string;
  write(location: string, text: string): void;
  log(line: string): void;
}

export interface SaxonSandbox {
  saxon: Saxon;
  /** Runs a CommonJS package in the sandbox, with these additions to `process`. */
  load(name: string, process?: Record<string, unknown>): unknown;
  /** `JSON.parse`, giving arrays and objects of the sandbox's own context. */
  parseJson(text: string): unknown;
  /** Calls `work`, and ends it after `milliseconds` even if it never yields. */
  runWithTimeout<T>(milliseconds: number, work: () => T): T;
}

/** A compiled stylesheet works only with the release that compiled it. */
export function saxonVersion(): string {
  return ["saxon-js", "xslt3"].map((name) => require(`${name}/package.json`).version).join("/");
}

/**
 * Loads SaxonJS, unmodified, into a `vm` context. SaxonJS has no setting that limits what a stylesheet reads,
 * and lets it call any global function, even `fetch`. The context has no file system, HTTP client,
 * environment or `eval`, so a stylesheet can use only what `io` offers.
 */
export function createSaxonSandbox(io: SandboxIo): SaxonSandbox {
  const context = vm.createContext(vm.constants.DONT_CONTEXTIFY, { codeGeneration: { strings: false } });
  // The compiler resolves its arguments with realpath. Links are followed where files are read.
  const fs = { promises: { realpath: async (path: string) => path } };
  const modules: Record<string, unknown> = { fs, axios: {} };
  for (const name of ["path", "stream", "url", "util"]) modules[name] = require(`node:${name}`);
  const log = (...parts: unknown[]) => io.log(parts.join(" "));

  function load(name: string, additions: Record<string, unknown> = {}): unknown {
    const module = { exports: {} };
    // Passed as arguments, because a stylesheet can reach globals.
    const scope = {
      module,
      require: (wanted: string) => modules[wanted],
      process: { platform: process.platform, env: {}, cwd: () => process.cwd(), ...additions },
      console: { log, info: log, warn: log, error: log },
      setTimeout: () => undefined,
      global: context,
      Buffer,
      URL,
    };
    const filename = require.resolve(name);
    vm.compileFunction(readFileSync(filename, "utf8"), Object.keys(scope), {
      filename,
      parsingContext: context,
    }).apply(module.exports, Object.values(scope));
    modules[name] = module.exports;
    return module.exports;
  }

  const saxon = load("saxon-js") as Saxon;
  confine(saxon, io);
  const caller = vm.createContext({});
  const call = new vm.Script("work()");
  return {
    saxon,
    load,
    parseJson: vm.runInContext("JSON.parse", context),
    runWithTimeout(milliseconds, work) {
      caller.work = work;
      return call.runInContext(caller, { timeout: milliseconds });
    },
  };
}

function confine(saxon: Saxon, io: SandboxIo): void {
  // As an XError, a refusal gets a line number, and doc-available() and xsl:try can see it.
  function asXError<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw new saxon.XError(errorMessage(error), "FODC0002");
    }
  }
  const platform = saxon.getPlatform();
  const { parseXmlFromString } = platform;
  const expand = (text: string) => asXError(() => expandEntities(text));
  platform.parseXmlFromString = (text, ...rest) => parseXmlFromString(expand(text), ...rest);
  platform.readFile = (location) => asXError(() => io.read(String(location)));
  platform.resourcePromise = async ({ file, location }) => platform.readFile(file ?? location ?? "");
  platform.writeFileSync = (location, text) => asXError(() => io.write(String(location), text));
  platform.writeFileAsync = async (location, text) => platform.writeFileSync(location, text);
}
