import { type Entity, INTEGER_KEY, NODE_ID_KEY, TEXT } from "./entity.ts";

/** A set of terms, such as `tags` or `category`. */
export const VocabularyEntity: Entity<{ id: number; name: string }> = {
  name: "Vocabulary",
  tableName: "vocabularies",
  columns: { id: INTEGER_KEY, name: { type: "text", unique: true } },
};

export const TermEntity: Entity<{ id: number; vocabulary_id: number; name: string }> = {
  name: "Term",
  tableName: "terms",
  columns: {
    id: INTEGER_KEY,
    vocabulary_id: { type: "integer", foreignKey: { target: "Vocabulary" } },
    name: TEXT,
  },
  uniques: [{ columns: ["name", "vocabulary_id"] }],
};

/** Which node has which term. */
export const NodeTermEntity: Entity<{ node_id: number; term_id: number }> = {
  name: "NodeTerm",
  tableName: "node_terms",
  columns: {
    node_id: NODE_ID_KEY,
    term_id: { type: "integer", primary: true, foreignKey: { target: "Term" } },
  },
  indices: [{ name: "node_terms_term", columns: ["term_id", "node_id"] }],
};
