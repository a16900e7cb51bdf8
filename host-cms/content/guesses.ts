/**
 * A node always has an author and a date, but an old page may name neither. An import then notes the values that
 * stand in for them, and the theme leaves those out. Once someone sets another value, it is shown.
 */
import type { Node, NodeInput } from "../../plugin/index.ts";

/** Whom a node gets as its author if nobody is named. */
const DEFAULT_AUTHOR = "admin";

export function hasGuessedDate({ created, fields }: Pick<Node, "created" | "fields">): boolean {
  return fields.guessedDate === created;
}

export function hasGuessedAuthor({ author, fields }: Pick<Node, "author" | "fields">): boolean {
  return fields.guessedAuthor === author;
}

/** `input` with its guesses noted. `before` is the node that it updates, whose other fields stay. */
export function withGuessesNoted(input: NodeInput, isDateGuessed: boolean, before?: Node): NodeInput {
  const { guessedDate, guessedAuthor: _, ...others } = before?.fields ?? {};
  const fields = { ...others, ...input.fields };
  if (input.author === undefined) fields.guessedAuthor = DEFAULT_AUTHOR;
  if (isDateGuessed) fields.guessedDate = guessedDate ?? before?.created ?? input.created;
  return { ...input, fields };
}
