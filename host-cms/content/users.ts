import { randomBytes } from "node:crypto";
import { hashOf, timestamp } from "../../plugin/core/index.ts";
import { cleanLine } from "../../plugin/html/index.ts";
import { OffprintError } from "../../plugin/index.ts";
import { type Database, type Role, SessionEntity, UserEntity, type UserRow } from "../database/index.ts";
import { ATTEMPT_MINUTES, countAttempt, forgetAttempts } from "./login-attempts.ts";
import { hashPassword, passwordMatches } from "./passwords.ts";

export type User = Omit<UserRow, "password">;

export const PASSWORD_LENGTH = 8;
export const SESSION_SECONDS = 14 * 24 * 3600;

function checkedHash(password: string): Promise<string> {
  if (password.length >= PASSWORD_LENGTH) return hashPassword(password);
  throw new OffprintError(
    "bad-input",
    `the password is too short. Use at least ${PASSWORD_LENGTH} characters.`,
  );
}

function withoutPassword({ name, role }: UserRow): User {
  return { name, role };
}

/** People who can log in, and their sessions. A node's author is just a name, and need not be one of them. */
export class Users {
  readonly #db: Database;
  readonly #users;
  readonly #sessions;

  constructor(db: Database) {
    this.#db = db;
    this.#users = db.repository(UserEntity);
    this.#sessions = db.repository(SessionEntity);
  }

  async list(): Promise<User[]> {
    return (await this.#users.find({ order: { name: "ASC" } })).map(withoutPassword);
  }

  async add(typedName: string, role: Role, password: string): Promise<User> {
    const name = cleanLine(typedName);
    if (name === "" || name.length > 100)
      throw new OffprintError("bad-input", "a user needs a name of 1 to 100 characters.");
    const hash = await checkedHash(password);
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
    const hash = await checkedHash(password);
    await this.#change(name, async () => {
      await this.#users.update({ name }, { password: hash });
      await this.#sessions.delete({ user_name: name });
      await forgetAttempts(this.#db, name);
    });
  }

  setRole(name: string, role: Role): Promise<void> {
    return this.#change(name, () => this.#users.update({ name }, { role }));
  }

  remove(name: string): Promise<void> {
    return this.#change(name, () => this.#users.delete({ name }));
  }

  async verify(name: string, password: string): Promise<User | undefined> {
    const row = await this.#users.findOneBy({ name: cleanLine(name) });
    return (await passwordMatches(password, row?.password)) && row ? withoutPassword(row) : undefined;
  }

  /** `verify` for someone at a network address, who gets only so many tries. */
  async attempt(name: string, password: string, address: string): Promise<User | undefined> {
    if (!(await countAttempt(this.#db, name, address))) {
      throw new OffprintError(
        "too-many-attempts",
        `too many wrong passwords. Wait ${ATTEMPT_MINUTES} minutes, or have the password reset.`,
      );
    }
    const user = await this.verify(name, password);
    if (user) await forgetAttempts(this.#db, name, address);
    return user;
  }

  /** Returns the secret for the session's cookie. */
  async startSession(user: User): Promise<string> {
    const secret = randomBytes(32).toString("base64url");
    await this.#db.transaction(async () => {
      await this.#sessions.delete({ expires: this.#db.operators.LessThan(timestamp()) });
      const expires = timestamp(Date.now() + SESSION_SECONDS * 1000);
      await this.#sessions.insert({ token: hashOf(secret), user_name: user.name, expires });
    });
    return secret;
  }

  bySession(secret: string): Promise<User | undefined> {
    return this.#users
      .createQueryBuilder("account")
      .select(["account.name AS name", "account.role AS role"])
      .innerJoin(SessionEntity.name, "login", "login.user_name = account.name")
      .where("login.token = :token AND login.expires > :now", { token: hashOf(secret), now: timestamp() })
      .getRawOne();
  }

  async endSession(secret: string): Promise<void> {
    await this.#db.transaction(() => this.#sessions.delete({ token: hashOf(secret) }));
  }

  #change(name: string, work: () => Promise<unknown>): Promise<void> {
    return this.#db.transaction(async () => {
      const before = await this.#users.findOneBy({ name });
      if (!before)
        throw new OffprintError(
          "not-found",
          `there is no user "${name}". Check the name with "offprint user list".`,
        );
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
