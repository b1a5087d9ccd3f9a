"""Prints what the Python client gets for the cases in clients.external.ts. Usage: driver.py url key"""

import json
import sys

import numpy as np
from axis_orders import schedule_quadriga, schedule_sionna
from mimo_scheduler import Scheduler, SchedulerError

url, key = sys.argv[1:]
ROUTE = "stlc/users/inc-us"
subband, user, rx, tx = np.indices((4, 7, 2, 5))
square = (1 + 1000 * subband + 100 * user + 10 * rx + tx) ** 2
band = np.cos(0.37 * square) + 1j * np.sin(0.11 * square)
channel = band[0]


def shown(reply):
    precoder = reply["precoder"]
    entries = [precoder[index] for index in np.ndindex(precoder.shape)]
    parts = [float(part) for entry in entries for part in (entry.real, entry.imag)]
    return {"users": reply["users"], "shape": precoder.shape, "parts": parts}


def failure(scheduler, count):
    try:
        scheduler.post(ROUTE, channel=channel, count=count)
    except SchedulerError as error:
        return {"code": error.code, "message": str(error)}


h_freq = np.ones((2, 7, 2, 3, 5, 6, 4), complex)
for f in range(4):
    h_freq[0, :, :, 0, :, 0, f] = band[f]
responses = [np.dstack([band[f, k] for f in range(4)]) for k in range(7)]

with Scheduler(url, key) as scheduler:
    single = scheduler.post(ROUTE, channel=channel.astype(np.complex64), count=np.int64(3), snrDb=None)
    assert single["precoder"].dtype == np.complex64 and single["precoder"].flags.writeable
    batch = scheduler.post("batch", route=f"/v1/{ROUTE}", channels=band, parameters={"count": 3})
    cases = {
        "double": shown(scheduler.post(ROUTE, channel=channel, count=3)),
        "single": shown(single),
        "invalid": failure(scheduler, 6),
        "reversed": shown(scheduler.post(ROUTE, channel=channel.astype(">c16").T, axes=("tx", "rx", "user"), count=3)),
        "nested": shown(scheduler.post(ROUTE, channel=channel.tolist(), count=3, precoderFormat="nested")),
        "batch": shown(batch["results"][0]),
        "band": shown(scheduler.post("/v1/stlc/users/refined", channel=band, count=3)),
        "sionna": shown(schedule_sionna(scheduler, h_freq, count=3)),
        "quadriga": shown(schedule_quadriga(scheduler, responses, count=3)),
    }
with Scheduler(url) as keyless:
    print(json.dumps({**cases, "keyless": failure(keyless, 3)}))
