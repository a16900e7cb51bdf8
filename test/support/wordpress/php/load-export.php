<?php
// Fills the site from an export (WXR), keeping its ids. As WordPress's importer does, it points links at this site's
// uploads. The files cannot be downloaded, so each is made up here.
define('WP_IMPORTING', true);
require __DIR__ . '/load.php';

function make_file(string $path, int $seed): void {
    wp_mkdir_p(dirname($path));
    $write = ['jpg' => 'imagejpeg', 'jpeg' => 'imagejpeg', 'png' => 'imagepng', 'gif' => 'imagegif'][pathinfo($path, PATHINFO_EXTENSION)] ?? null;
    if (!$write) {
        // WordPress takes an upload only if its first bytes fit its name.
        $start = str_ends_with($path, '.mov') ? "\0\0\0\x14ftypqt  \0\0\0\0qt  " : str_repeat(str_pad("\xff\xfb\x90\x64", 417, "\0"), 4);
        file_put_contents($path, $start . $seed);
        return;
    }
    $image = imagecreatetruecolor(400, 300);
    imagefill($image, 0, 0, crc32("$seed") & 0x7f7f7f);
    imagestring($image, 5, 130, 140, basename($path), 0xffffff);
    $write($image, $path);
}

function add_terms(int $id, SimpleXMLElement $item): void {
    foreach ($item->category as $given) {
        [$taxonomy, $slug] = ["{$given['domain']}", "{$given['nicename']}"];
        if (!taxonomy_exists($taxonomy)) continue;
        $term = term_exists($slug, $taxonomy) ?: wp_insert_term(wp_slash("$given"), $taxonomy, ['slug' => $slug]);
        if (!is_wp_error($term)) $terms[$taxonomy][] = (int) $term['term_id'];
    }
    foreach ($terms ?? [] as $taxonomy => $ids) wp_set_object_terms($id, $ids, $taxonomy);
}

function add_comments(int $id, SimpleXMLElement $wp): void {
    $ids = [];
    foreach ($wp->comment as $comment) {
        $values = array_map('strval', iterator_to_array($comment->children('wp', true)));
        $values = ['comment_post_ID' => $id, 'comment_parent' => $ids[$values['comment_parent']] ?? 0] + $values;
        $ids[$values['comment_id']] = wp_insert_comment(wp_slash($values));
    }
}

$channel = simplexml_load_file($argv[1])->channel;
$uploads = wp_get_upload_dir();
$uploadPath = fn($url) => implode('/', array_slice(explode('/', parse_url($url, PHP_URL_PATH)), -3));
$newUrls = $authors = $counts = [];
wp_defer_term_counting(true);
$wpdb->query('START TRANSACTION');

foreach ($channel->children('wp', true)->author as $author) {
    $authors["$author->author_login"] = username_exists("$author->author_login") ?: wp_insert_user([
        'user_login' => "$author->author_login", 'display_name' => "$author->author_display_name",
        'user_pass' => wp_generate_password(), 'role' => 'editor',
    ]);
}
foreach ($channel->children('wp', true)->category as $category) {
    $parent = get_term_by('slug', "$category->category_parent", 'category');
    $values = ['slug' => "$category->category_nicename", 'parent' => $parent ? $parent->term_id : 0];
    wp_insert_term(wp_slash("$category->cat_name"), 'category', $values);
}
foreach ($channel->item as $item) {
    $stem = preg_replace('/\.\w+$/', '', "{$item->children('wp', true)->attachment_url}");
    if (!$stem) continue;
    foreach (['http', 'https'] as $scheme) $newUrls[set_url_scheme($stem, $scheme)] = "{$uploads['baseurl']}/{$uploadPath($stem)}";
}

foreach ($channel->item as $item) {
    $wp = $item->children('wp', true);
    if ("$wp->post_type" === 'nav_menu_item') continue;
    $file = "$wp->attachment_url" ? $uploadPath("$wp->attachment_url") : null;
    $values = [
        'import_id' => (int) $wp->post_id, 'post_title' => "$item->title", 'post_status' => "$wp->status",
        'post_author' => $authors["{$item->children('dc', true)->creator}"] ?? 1,
        'post_content' => strtr("{$item->children('content', true)->encoded}", $newUrls),
        'post_excerpt' => "{$item->children('excerpt', true)->encoded}",
    ];
    foreach (['post_type', 'post_name', 'post_date', 'post_date_gmt', 'post_parent', 'post_password', 'menu_order', 'comment_status', 'ping_status'] as $key) {
        $values[$key] = "{$wp->$key}";
    }
    if ($file) $values += ['guid' => "{$uploads['baseurl']}/$file", 'post_mime_type' => wp_check_filetype($file)['type']];
    $id = wp_insert_post(wp_slash($values), true);
    if (is_wp_error($id)) throw new Exception("Item $wp->post_id: {$id->get_error_message()}");

    add_terms($id, $item);
    add_comments($id, $wp);
    foreach ($wp->postmeta as $meta) {
        $value = is_serialized("$meta->meta_value") ? @unserialize("$meta->meta_value", ['allowed_classes' => false]) : "$meta->meta_value";
        add_post_meta($id, "$meta->meta_key", wp_slash($value));
    }
    if ((int) $wp->is_sticky) stick_post($id);
    if ($file) {
        make_file("{$uploads['basedir']}/$file", $id);
        update_post_meta($id, '_wp_attached_file', $file);
        wp_update_attachment_metadata($id, wp_generate_attachment_metadata($id, "{$uploads['basedir']}/$file"));
    }
    $counts["$wp->post_type"] = ($counts["$wp->post_type"] ?? 0) + 1;
}
wp_defer_term_counting(false);
$wpdb->query('COMMIT');
echo json_encode($counts);
