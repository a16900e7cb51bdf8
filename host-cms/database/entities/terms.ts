import type { Entity } from "./entity.ts";

/** A set of terms, such as `tags` or `category`. */
export const VocabularyEntity: Entity<{ id: number; name: string }> = {
  name: "Vocabulary",
  tableName: "vocabularies",
  columns: { id: { type: "integer", primary: true }, name: { type: "text", unique: true } },
};

export type TermRow = { id: number; vocabulary_id: number; name: string };

export const TermEntity: Entity<TermRow> = {
  name: "Term",
  tableName: "terms",
  columns: {
    id: { type: "integer", primary: true },
    vocabulary_id: { type: "integer", foreignKey: { target: "Vocabulary" } },
    name: { type: "text" },
  },
  uniques: [{ columns: ["name", "vocabulary_id"] }],
};

/** Which node has which term. */
export const NodeTermEntity: Entity<{ node_id: number; term_id: number }> = {
  name: "NodeTerm",
  tableName: "node_terms",
  columns: {
    node_id: { type: "integer", primary: true, foreignKey: { target: "Node", onDelete: "CASCADE" } },
    term_id: { type: "integer", primary: true, foreignKey: { target: "Term" } },
  },
  indices: [{ name: "node_terms_term", columns: ["term_id", "node_id"] }],
};
