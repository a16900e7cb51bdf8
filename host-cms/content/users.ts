import { randomBytes } from "node:crypto";
import { hashOf, isoTimestamp } from "../../plugin/core/index.ts";
import { toXmlSafeLine } from "../../plugin/html/index.ts";
import { OffprintError } from "../../plugin/index.ts";
import { type Database, type Role, SessionEntity, UserEntity, type UserRow } from "../database/index.ts";
import { forgetLoginAttempts, LOGIN_ATTEMPT_MINUTES, recordLoginAttempt } from "./login-attempts.ts";
import { hashPassword, passwordMatches } from "./passwords.ts";

export type User = Omit<UserRow, "password">;

export const MIN_PASSWORD_LENGTH = 8;
export const SESSION_SECONDS = 14 * 24 * 3600;

function hashValidPassword(password: string): Promise<string> {
  if (password.length >= MIN_PASSWORD_LENGTH) return hashPassword(password);
  throw new OffprintError(
    "bad-input",
    `the password is too short. Use at least ${MIN_PASSWORD_LENGTH} characters.`,
  );
}

/** People who can log in, and their sessions. A node's author is just a name, and need not be one of them. */
export class UserStore {
  readonly #db: Database;
  readonly #users;
  readonly #sessions;

  constructor(db: Database) {
    this.#db = db;
    this.#users = db.repository(UserEntity);
    this.#sessions = db.repository(SessionEntity);
  }

  list(): Promise<User[]> {
    return this.#users.createQueryBuilder().select("name, role").orderBy("name").getRawMany();
  }

  async add(typedName: string, role: Role, password: string): Promise<User> {
    const name = toXmlSafeLine(typedName);
    if (name === "" || name.length > 100)
      throw new OffprintError("bad-input", "a user needs a name of 1 to 100 characters.");
    const hash = await hashValidPassword(password);
    await this.#db.transaction(async () => {
      if (await this.#users.existsBy({ name })) {
        throw new OffprintError(
          "user-exists",
          `there is already a user "${name}". Choose another name, or reset that user's password.`,
        );
      }
      await this.#users.insert({ name, role, password: hash });
    });
    return { name, role };
  }

  /** Ends all the user's sessions. */
  async setPassword(name: string, password: string): Promise<void> {
    const hash = await hashValidPassword(password);
    await this.#change(name, async () => {
      await this.#users.update({ name }, { password: hash });
      await this.#sessions.delete({ user_name: name });
      await forgetLoginAttempts(this.#db, name);
    });
  }

  setRole(name: string, role: Role): Promise<void> {
    return this.#change(name, () => this.#users.update({ name }, { role }));
  }

  remove(name: string): Promise<void> {
    return this.#change(name, () => this.#users.delete({ name }));
  }

  async verify(name: string, password: string): Promise<User | undefined> {
    const row = await this.#users.findOneBy({ name: toXmlSafeLine(name) });
    const matches = await passwordMatches(password, row?.password);
    return matches && row ? { name: row.name, role: row.role } : undefined;
  }

  /** `verify`, with a limit on the wrong passwords for each name and network address. */
  async verifyWithRateLimit(name: string, password: string, address: string): Promise<User | undefined> {
    if (!(await recordLoginAttempt(this.#db, name, address))) {
      throw new OffprintError(
        "too-many-attempts",
        `too many wrong passwords. Wait ${LOGIN_ATTEMPT_MINUTES} minutes, or have the password reset.`,
      );
    }
    const user = await this.verify(name, password);
    if (user) await forgetLoginAttempts(this.#db, name, { address });
    return user;
  }

  /** Returns the secret for the session's cookie. */
  async startSession(user: User): Promise<string> {
    const secret = randomBytes(32).toString("base64url");
    await this.#db.transaction(async () => {
      await this.#sessions.delete({ expires: this.#db.operators.LessThan(isoTimestamp()) });
      const expires = isoTimestamp(Date.now() + SESSION_SECONDS * 1000);
      await this.#sessions.insert({ token: hashOf(secret), user_name: user.name, expires });
    });
    return secret;
  }

  bySession(secret: string): Promise<User | undefined> {
    return this.bySessionHash(hashOf(secret));
  }

  /** The hash of a session's secret shows that the session is open, but cannot be used to act in it. */
  bySessionHash(token: string): Promise<User | undefined> {
    return this.#users
      .createQueryBuilder("account")
      .select(["account.name AS name", "account.role AS role"])
      .innerJoin(SessionEntity.name, "login", "login.user_name = account.name")
      .where("login.token = :token AND login.expires > :now", { token, now: isoTimestamp() })
      .getRawOne();
  }

  async endSession(secret: string): Promise<void> {
    await this.#db.transaction(() => this.#sessions.delete({ token: hashOf(secret) }));
  }

  /** Runs `work` on a user who must exist, and undoes it if that leaves the site without an admin. */
  #change(name: string, work: () => Promise<unknown>): Promise<void> {
    return this.#db.transaction(async () => {
      const before = await this.#users.findOneBy({ name });
      const unknown = `there is no user "${name}". Check the name with "offprint user list".`;
      if (!before) throw new OffprintError("not-found", unknown);
      await work();
      if (before.role === "admin" && !(await this.#users.existsBy({ role: "admin" }))) {
        throw new OffprintError(
          "last-admin",
          `"${name}" is the only admin. Make another user an admin first.`,
        );
      }
    });
  }
}
