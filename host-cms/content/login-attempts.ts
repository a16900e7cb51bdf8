import { hashOf, isoTimestamp } from "../../plugin/core/index.ts";
import { toXmlSafeLine } from "../../plugin/html/index.ts";
import { type Database, LoginAttemptEntity } from "../database/index.ts";

/** How long a failed login counts against the limits. */
export const LOGIN_ATTEMPT_MINUTES = 15;
/** The limit for a name alone is high, because anyone can use it up and so lock that user out. */
const LIMITS = { nameAndAddress: 5, address: 20, name: 100 };

/** Names are stored hashed, since people type their password into the wrong field. */
const storedName = (name: string): string => hashOf(toXmlSafeLine(name));

/** Returns false if a limit is reached. Call it before checking the password, so that parallel attempts all count. */
export function recordLoginAttempt(db: Database, typedName: string, address: string): Promise<boolean> {
  const [attempts, name] = [db.repository(LoginAttemptEntity), storedName(typedName)];
  return db.transaction(async () => {
    const since = isoTimestamp(Date.now() - LOGIN_ATTEMPT_MINUTES * 60_000);
    await attempts.delete({ at: db.operators.LessThan(since) });
    const isAllowed =
      (await attempts.countBy({ name, address })) < LIMITS.nameAndAddress &&
      (await attempts.countBy({ address })) < LIMITS.address &&
      (await attempts.countBy({ name })) < LIMITS.name;
    if (isAllowed) await attempts.insert({ name, address, at: isoTimestamp() });
    return isAllowed;
  });
}

/** Forgets the attempts at a name from one address, or from all. */
export async function forgetLoginAttempts(
  db: Database,
  name: string,
  from?: { address: string },
): Promise<void> {
  await db.transaction(() => db.repository(LoginAttemptEntity).delete({ name: storedName(name), ...from }));
}
