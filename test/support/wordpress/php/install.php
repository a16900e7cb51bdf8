<?php
// Installs a site with no content, and prints its passwords.
define('WP_INSTALLING', true);
function wp_new_blog_notification() {}
require __DIR__ . '/load.php';
require ABSPATH . 'wp-admin/includes/upgrade.php';

$loginPassword = bin2hex(random_bytes(8));
wp_install('Test site', 'admin', 'admin@example.invalid', false, '', $loginPassword);
foreach ($wpdb->get_col("SELECT ID FROM $wpdb->posts") as $id) wp_delete_post($id, true);
update_option('permalink_structure', '/%year%/%monthnum%/%day%/%postname%/');
foreach (['rewrite_rules', 'ping_sites', 'default_pingback_flag', 'show_avatars'] as $name) update_option($name, '');

$users = [];
foreach (['admin', 'editor', 'author', 'contributor'] as $name) {
    $id = username_exists($name) ?: wp_insert_user([
        'user_login' => $name, 'user_pass' => $loginPassword, 'user_email' => "$name@example.invalid", 'role' => $name,
    ]);
    [$users[$name]] = WP_Application_Passwords::create_new_application_password($id, ['name' => 'Offprint']);
}
echo json_encode(compact('users', 'loginPassword'));
