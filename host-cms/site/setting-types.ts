/** The plugin defines the kinds of value, so that a setting and the library's option accept the same. */
export { flag, someOf, text, wholeNumber } from "../../plugin/internal.ts";
