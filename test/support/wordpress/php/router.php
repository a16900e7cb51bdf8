<?php
// For `php -S`: does what WordPress's .htaccess does.
define('ABSPATH', getenv('WP_ROOT'));
if (file_exists($_SERVER['DOCUMENT_ROOT'] . rawurldecode(explode('?', $_SERVER['REQUEST_URI'])[0]))) return false;
$_SERVER['SCRIPT_NAME'] = $_SERVER['PHP_SELF'] = parse_url(getenv('WP_URL'), PHP_URL_PATH) . '/index.php';
$_SERVER['SCRIPT_FILENAME'] = ABSPATH . 'index.php';
unset($_SERVER['PATH_INFO']);
require ABSPATH . 'index.php';
