<?php
require __DIR__ . '/load.php';
$job = json_decode(stream_get_contents(STDIN), true);
echo json_encode((fn($args) => eval($job['code']))($job['args']));
