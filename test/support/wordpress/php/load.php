<?php
// Loads WordPress into a command-line script.
define('ABSPATH', getenv('WP_ROOT'));
$_SERVER['HTTP_HOST'] = explode('/', getenv('WP_URL'))[2];
$_SERVER['REQUEST_URI'] = '/';
require ABSPATH . 'wp-load.php';
require_once ABSPATH . 'wp-admin/includes/admin.php';
if (!wp_installing()) wp_set_current_user(1);
