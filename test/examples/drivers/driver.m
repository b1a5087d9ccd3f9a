% Prints what the Octave client gets for the cases in clients.external.ts.
1;

function result = shown(reply)
  entries = double(permute(reply.precoder, ndims(reply.precoder):-1:1)(:));
  result = struct('users', reply.users - 1, 'shape', size(reply.precoder), ...
                  'parts', [real(entries), imag(entries)].'(:));
end

function result = failure(varargin)
  try
    mimo_scheduler(varargin{:});
  catch fault
    result = struct('code', strrep(fault.identifier, 'mimo_scheduler:', ''), 'message', fault.message);
  end
end

[url, key] = argv(){:};
server = struct('url', url, 'apiKey', key);
route = 'stlc/users/inc-us';
[subband, user, rx, tx] = ndgrid(0:3, 0:6, 0:1, 0:4);
square = (1 + 1000 * subband + 100 * user + 10 * rx + tx) .^ 2;
band = complex(cos(0.37 * square), sin(0.11 * square));
H = squeeze(band(1, :, :, :));

cases.double = shown(mimo_scheduler(server, route, 'channel', H, 'count', 3));
reply = mimo_scheduler(server, route, 'channel', single(H), 'count', int32(3), 'conjugate', false);
assert(class(reply.precoder), 'single');
cases.single = shown(reply);
cases.invalid = failure(server, route, 'channel', H, 'count', 6);
cases.keyless = failure(url, route, 'channel', H, 'count', 3);
% The subband axis, last and of length 1, is one that size() drops.
reply = mimo_scheduler(server, 'stlc/users/refined', 'channel', H, 'axes', {'user', 'rx', 'tx', 'subband'}, 'count', 3);
assert(size(reply.precoder), [1, 5, 6]);
cases.reversed = shown(mimo_scheduler(server, route, 'channel', permute(H, [3, 2, 1]), ...
                                      'axes', {'tx', 'rx', 'user'}, 'count', 3));
cases.nested = shown(mimo_scheduler(server, route, 'channel', H, 'count', 3, 'precoderFormat', 'nested'));
reply = mimo_scheduler(server, 'batch', 'route', ['/v1/', route], 'channels', band, 'parameters', struct('count', 3));
cases.batch = shown(reply.results{1});
cases.band = shown(mimo_scheduler(server, '/v1/stlc/users/refined', 'channel', band, 'count', 3));
responses = arrayfun(@(k) permute(band(:, k, :, :), [3, 4, 1, 2]), 1:7, 'UniformOutput', false);
cases.quadriga = shown(mimo_scheduler(server, 'stlc/users/refined', 'channel', cat(4, responses{:}), ...
                                      'axes', {'rx', 'tx', 'subband', 'user'}, 'count', 3));

% Path loss scales the channel, the noise and the error variance together, and must leave the SINR as it was.
allocate = @(gain) mimo_scheduler(server, 'stlc/allocations/user-greedy', 'channel', gain * H(1:2, :, 1:4), ...
                                  'snrDb', 20 - 20 * log10(gain), 'csiErrorVariance', 0.1 * gain ^ 2);
[near, far] = deal(allocate(1), allocate(1e-9));
assert([far.sinrDb, far.modelSinrDb], [near.sinrDb, near.modelSinrDb], 1e-6);
assert(sort(vertcat(far.allocation{:})), (1:4)');

reply = mimo_scheduler(server, 'precoders/mrt', 'channel', [1, 0; 0, 2i], 'users', 2);
assert(reply.precoder, [0; -1i], 1e-12);
disp(jsonencode(cases));
