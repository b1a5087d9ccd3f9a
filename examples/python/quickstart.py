"""Chooses 4 of 12 users. Usage: python3 quickstart.py [url]"""

import sys
from pathlib import Path

import numpy as np
from mimo_scheduler import Scheduler

channel = np.load(Path(__file__).parent.parent / "channel.npy")  # [user, rx, tx]
with Scheduler(*sys.argv[1:]) as scheduler:
    reply = scheduler.post("stlc/users/inc-us", channel=channel, count=4, snrDb=10)
print("users", reply["users"], "precoder", reply["precoder"].shape)
