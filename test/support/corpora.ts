// Each public corpus as a need for `missing`. One that is there only in part counts as absent.
import { join } from "node:path";
import { corpora, filesIn, fileWith } from "./needs.ts";

const at = (path) => join(corpora, path);

export const wordpressData = fileWith(at("wordpress/themeunittestdata.wordpress.xml"), "</rss>");
export const html5libEncodings = filesIn(at("html5lib-tests/encoding"), ".dat", 3);
export const html5libTrees = filesIn(at("html5lib-tests/tree-construction"), ".dat", 54);
export const apacheHowtos = filesIn(at("apache-manual/en/howto"), ".html", 9);
export const apacheEnglish = filesIn(at("apache-manual/en"), ".html", 244);
export const apacheManual = filesIn(at("apache-manual"), "", 421);
export const articleBenchmark = [
  filesIn(at("articles/html"), ".html", 59),
  fileWith(at("articles/ground-truth.json"), "articleBody"),
];
export const ghostDeliveries = filesIn(at("ghost-deliveries"), ".json", 29);
