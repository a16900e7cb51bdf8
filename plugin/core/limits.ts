/** Set well above real use. An item that exceeds one is refused, and the others go on. */
export const LIMITS = {
  /** One page file, in bytes. */
  fileBytes: 32 * 1024 * 1024,
  /** One node's body, in UTF-8 bytes. Its file must also fit `fileBytes`. */
  bodyBytes: 16 * 1024 * 1024,
  /** Elements in one body or file. Each costs some hundred bytes of memory, however short its tag. */
  elements: 1_000_000,
  /** How deeply elements may nest. */
  depth: 400,
  /** One alias, in characters. */
  aliasLength: 500,
  /** An id or a revision. Well below the 32-bit limit of the columns, so that later numbers still fit. */
  highestNumber: 1_000_000_000,
  /** One API or form request, in bytes. */
  requestBytes: 40 * 1024 * 1024,
  /** One upload, in bytes. */
  uploadBytes: 256 * 1024 * 1024,
} as const;
