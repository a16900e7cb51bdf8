import { hashOf, timestamp } from "../../plugin/core/index.ts";
import { cleanLine } from "../../plugin/html/index.ts";
import type { Sql } from "../../plugin/index.ts";

export const ATTEMPT_MINUTES = 15;
/** The limit for a name alone is high, because anyone can use it up and so keep that user out. */
const LIMITS = { both: 5, address: 20, name: 100 };

/** Hashed, since people type their password into the wrong field. */
function keyOf(name: string): string {
  return hashOf(cleanLine(name));
}

/** Counts an attempt before its password is checked, so that many at once gain nothing. False past a limit. */
export function countAttempt(sql: Sql, name: string, address: string): Promise<boolean> {
  const key = keyOf(name);
  return sql.transaction(async () => {
    const since = timestamp(Date.now() - ATTEMPT_MINUTES * 60_000);
    await sql.query("DELETE FROM login_attempts WHERE at < ?", [since]);
    const earlier = await sql.query<{ name: string; address: string }>(
      "SELECT name, address FROM login_attempts WHERE name = ? OR address = ?",
      [key, address],
    );
    const named = earlier.filter((attempt) => attempt.name === key);
    const fromHere = (attempts: typeof earlier): number =>
      attempts.filter((attempt) => attempt.address === address).length;
    if (fromHere(named) >= LIMITS.both || fromHere(earlier) >= LIMITS.address || named.length >= LIMITS.name)
      return false;
    await sql.query("INSERT INTO login_attempts VALUES (?, ?, ?)", [key, address, timestamp()]);
    return true;
  });
}

/** Forgets the attempts at a name from one address, or from all. */
export async function forgetAttempts(sql: Sql, name: string, address?: string): Promise<void> {
  const [condition, values] = address === undefined ? ["", []] : ["AND address = ?", [address]];
  await sql.transaction(() =>
    sql.query(`DELETE FROM login_attempts WHERE name = ? ${condition}`, [keyOf(name), ...values]),
  );
}
