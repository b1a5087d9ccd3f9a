% Chooses 4 of 12 users. Run it from this folder; set url first for a service elsewhere.
if ~exist('url', 'var'), url = 'http://127.0.0.1:8080'; end

H = complex(randn(12, 2, 8), randn(12, 2, 8)) / sqrt(2);  % H(user, rx, tx)
reply = mimo_scheduler(url, 'stlc/users/inc-us', 'channel', H, 'count', 4, 'snrDb', 10);
fprintf('users %s precoder %s\n', mat2str(reply.users'), mat2str(size(reply.precoder)));
