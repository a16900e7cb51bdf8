<?php
// A must-use plugin that keeps the site offline, and adds what a typical plugin would.
add_filter('pre_http_request', fn() => new WP_Error('http_request_not_executed', 'This site is offline.'), 0);
add_filter('pre_wp_mail', '__return_true');

add_action('init', function () {
    register_post_type('book', [
        'label' => 'Books', 'public' => true, 'show_in_rest' => true, 'rest_base' => 'books',
        'supports' => ['title', 'editor', 'author', 'excerpt', 'thumbnail', 'custom-fields'],
    ]);
    register_taxonomy('genre', 'book', ['public' => true, 'show_in_rest' => true, 'rest_base' => 'genres']);
    register_post_meta('', 'subtitle', ['type' => 'string', 'single' => true, 'show_in_rest' => true]);
    register_post_meta('book', 'rating', ['type' => 'integer', 'single' => true, 'show_in_rest' => true]);
});
