-- name: lift
set {name} = 0;

-- name: put_back
reset {name};

-- name: same_everywhere
-- Fingerprints are taken over numbers as text, which must not depend on how the server is set up.
set extra_float_digits = 3;
set jit = off;
set default_transaction_isolation = 'read committed';

-- name: notice_a_lost_client
-- So that the locks of a command that was killed, or whose machine is gone, do not outlive it for long.
set tcp_keepalives_idle = 30;
set tcp_keepalives_interval = 10;
set tcp_keepalives_count = 3;

-- name: check_the_client
set client_connection_check_interval = 1000;
