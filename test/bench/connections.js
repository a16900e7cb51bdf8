// A connection to a real WordPress, beside bare requests for the same lists. See docs/wordpress.md.
//   node test/bench/connections.js [--posts 1000,10000] [--rounds 3]
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { register } from "node:module";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { lacking, median, offprint, timed } from "./measure.js";

// The tests' support files are plain JavaScript under a name that Node 20 does not load.
const asModule = `export const load = (url, context, next) =>
  next(url, url.endsWith(".ts") ? { ...context, format: "module" } : context)`;
register(`data:text/javascript,${encodeURIComponent(asModule)}`);
const { noWordPress, startWordPress } = await import("../support/wordpress/real.ts");

const { values: flags } = parseArgs({
  options: { posts: { type: "string", default: "1000,10000" }, rounds: { type: "string", default: "3" } },
});
if (noWordPress() || lacking(["time"]).length > 0) {
  console.error("The benchmark needs GNU time, and the WordPress packages that .ci/run installs.");
  process.exit(2);
}

/** Posts of about 4 KB in blocks, each with a category and two of 100 tags. They go straight into the tables. */
const FILL = String.raw`
  global $wpdb;
  $wpdb->query('START TRANSACTION');
  mt_srand(1);
  $words = explode(' ', "the archive keeps every page that a club has written and it's still there when its server is gone");
  $text = fn($count) => implode(' ', array_map(fn() => $words[array_rand($words)], range(1, $count)));
  $tags = array_map(fn($n) => wp_insert_term("Tag $n", 'post_tag')['term_taxonomy_id'], range(0, 99));
  for ($n = 0; $n < $args; $n++) {
    $paragraph = fn() => "<!-- wp:paragraph -->\n<p>{$text(40)} <a href=\"https://example.org/$n\">{$text(2)}</a> <em>{$text(3)}</em> {$text(20)}</p>\n<!-- /wp:paragraph -->";
    $date = gmdate('Y-m-d H:i:s', 1262304000 + $n * 40000);
    $wpdb->insert($wpdb->posts, [
      'post_author' => 1, 'post_title' => "Post $n", 'post_name' => "post-$n", 'post_status' => 'publish',
      'post_content' => implode("\n\n", array_map($paragraph, range(1, 9))),
      'post_date' => $date, 'post_date_gmt' => $date, 'post_modified' => $date, 'post_modified_gmt' => $date,
    ]);
    $rows = array_map(fn($term) => "($wpdb->insert_id, $term)", [1, $tags[$n % 50], $tags[50 + $n % 49]]);
    $wpdb->query("INSERT INTO $wpdb->term_relationships (object_id, term_taxonomy_id) VALUES " . implode(',', $rows));
  }
  $wpdb->query('COMMIT');`;

/** The lists that `command` asks for, as WordPress logs them. */
function listsOf(wp, root, run) {
  const [plugin, log] = [join(wp.root, "wp-content/mu-plugins/log.php"), join(root, "requests.log")];
  writeFileSync(log, "");
  writeFileSync(plugin, `<?php file_put_contents('${log}', $_SERVER['REQUEST_URI'] . "\\n", FILE_APPEND);`);
  run();
  rmSync(plugin);
  return readFileSync(log, "utf8")
    .split("\n")
    .filter((path) => path.includes("per_page="));
}

/** Seconds to fetch the lists, `atOnce` at a time. The answers are not even parsed. */
async function bareRequests(wp, paths, atOnce) {
  const headers = { authorization: `Basic ${btoa(`${wp.user}:${wp.password}`)}` };
  const [queue, start] = [paths.values(), performance.now()];
  const work = async () => {
    for (const path of queue) {
      const response = await fetch(wp.url + path, { headers });
      if (!response.ok) throw new Error(`${path} gave ${response.status}.`);
      await response.arrayBuffer();
    }
  };
  await Promise.all(Array.from({ length: atOnce }, work));
  return (performance.now() - start) / 1000;
}

async function measure(wp, root, count) {
  await wp.php(FILL, count);
  const run = (pattern, site, ...args) => {
    const result = timed(offprint(join(root, `site-${site}`), ...args), { OFFPRINT_SECRET: wp.password });
    if (!pattern.test(result.stdout)) throw new Error(`Expected ${pattern}, and got: ${result.stdout}`);
    return result;
  };
  const pull = (site) => run(new RegExp(`^${count} added`, "m"), site, "connect", wp.url, "--user", wp.user);
  const idle = (site) => run(/^Nothing to do/, site, "sync");
  pull("warm-up");
  const lists = listsOf(wp, root, () => idle("warm-up"));
  const rounds = [];
  for (let round = 0; round < Number(flags.rounds); round++)
    rounds.push([
      pull(round),
      idle(round),
      await bareRequests(wp, lists, 1),
      await bareRequests(wp, lists, 3),
    ]);
  const [bare, bareThree] = [2, 3].map((column) => median(rounds.map((row) => row[column])));
  for (const [column, [job, target]] of [
    ["First pull", 1.5],
    ["Idle `sync`", 1.3],
  ].entries()) {
    const seconds = median(rounds.map((row) => row[column].seconds));
    const megabytes = Math.max(...rounds.map((row) => row[column].megabytes));
    const verdict = seconds / bare <= target && megabytes < 300 ? "" : ", missed";
    const beside = (peer) => [`${peer.toFixed(1)} s`, (seconds / peer).toFixed(2)];
    const cells = [
      `${job}, ${count.toLocaleString("en")} posts`,
      `${seconds.toFixed(1)} s`,
      ...beside(bare),
      `${Math.round(megabytes)} MB`,
      `≤ ${target}, < 300 MB${verdict}`,
      ...beside(bareThree),
    ];
    console.log(`| ${cells.join(" | ")} |`);
  }
}

console.log(
  `Node ${process.version}, ${cpus().length} cores of ${cpus()[0].model}, medians of ${flags.rounds} rounds\n`,
);
console.log(
  "| Job | Offprint | Bare, one at a time | Ratio | Peak memory | Target | Bare, three at a time | Ratio |\n|---|---|---|---|---|---|---|---|",
);
for (const count of flags.posts.split(",").map(Number)) {
  const [wp, root] = [await startWordPress(), mkdtempSync(join(tmpdir(), "offprint-bench-"))];
  try {
    await measure(wp, root, count);
  } finally {
    await wp.stop();
    rmSync(root, { recursive: true, force: true });
  }
}
