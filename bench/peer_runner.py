"""Times the NumPy peers on request: one JSON command a line in, one JSON reply a line out."""
import base64
import json
import sys
import time

import numpy as np

import numpy_peer as peer


def batched_mmse(h, snr):
    """One unit-power MMSE precoder per subband, for h of shape [subband, user, tx]."""
    users = h.shape[1]
    gram = h @ h.conj().transpose(0, 2, 1) + users / snr * np.eye(users)
    w = np.linalg.solve(gram, h).conj().transpose(0, 2, 1)
    return w / np.linalg.norm(w, axis=(1, 2), keepdims=True)


def unpack(tensor):
    """The service works in double precision, so the peer is given doubles too, outside the timing."""
    data = np.frombuffer(base64.b64decode(tensor["data"]), np.complex64)
    return data.reshape(tensor["shape"]).astype(complex)


def prepare(name, request):
    """Returns the call to time, and how to turn its result into a list to compare."""
    h = unpack(request["channel"])
    count, snr = request.get("count"), 10 ** (request.get("snrDb", 0) / 10)
    if name == "inc-us":
        return lambda: peer.stlc_inc_us(h, count), lambda result: result[0]
    if name == "sinr-greedy":
        return lambda: peer.stlc_sinr_greedy(h, count, snr), lambda result: result[0]
    if name == "relaxed":
        return lambda: peer.pim_relaxed_zf(h, count), list
    rows = np.ascontiguousarray(h[..., 0, :])
    if name == "data-dependent":
        symbols = unpack(request["symbols"])
        return lambda: peer.data_dependent(rows, symbols, count), lambda result: result[0]
    return lambda: batched_mmse(rows, snr), lambda w: w[[0, -1], 0, 0].real.tolist()


def main():
    print(json.dumps({"version": np.__version__}), flush=True)
    cases = []
    for line in sys.stdin:
        command = json.loads(line)
        if "requests" in command:
            cases = [prepare(command["name"], request) for request in command["requests"]]
            reply = [summary(call()) for call, summary in cases]
        else:
            reply = []
            for i in range(command["calls"]):
                call = cases[i % len(cases)][0]
                start = time.perf_counter()
                call()
                reply.append(1000 * (time.perf_counter() - start))
        print(json.dumps(reply), flush=True)


main()
