import { insertRows } from "../../core/index.ts";
import { LedgerTable } from "./table.ts";

interface Notes {
  /** How far sources and uploads have been checked: up to this change time, apart from those that were `changed`. */
  "side-files": { checkedUpTo: number; changed: string[] };
  /** Digests of the ledger and the folder as they were when checksums and contents were last brought up to date. */
  upkeep: { checksums: string; contents: string; listings: string };
  verified: { at: string; problems: number; passedAt?: string };
}

export type Note<Name extends keyof Notes> = Notes[Name];

/** Small facts about an archive folder as a whole. Losing one only costs a longer run. */
export class NoteTable extends LedgerTable {
  async get<Name extends keyof Notes>(name: Name): Promise<Notes[Name] | undefined> {
    const select = "SELECT value FROM offprint_notes WHERE folder = ? AND name = ?";
    const [row] = await this.sql.query<{ value: string }>(select, [this.folder, name]);
    return row && JSON.parse(row.value);
  }

  async put<Name extends keyof Notes>(name: Name, note: Notes[Name]): Promise<void> {
    const row = { folder: this.folder, name, value: JSON.stringify(note) };
    if (row.value === JSON.stringify(await this.get(name))) return;
    await this.sql.transaction(() => insertRows(this.sql, "offprint_notes", [row], "folder, name"));
  }
}
