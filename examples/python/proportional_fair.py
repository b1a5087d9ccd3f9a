"""Proportional fairness beside the highest sum rate, for users up to 30 dB apart.

Usage: python3 proportional_fair.py [url]
"""

import sys

import numpy as np
from mimo_scheduler import Scheduler

USERS, TX_ANTENNAS, SLOTS, SNR_DB = 8, 4, 300, 25

gains_db = np.linspace(0, -30, USERS)
random = np.random.default_rng(1)
fair_rates, greedy_rates = np.zeros(USERS), np.zeros(USERS)
averages = np.ones(USERS)

with Scheduler(*sys.argv[1:]) as scheduler:
    for _ in range(SLOTS):
        fading = random.standard_normal((USERS, TX_ANTENNAS, 2)) @ [1, 1j] / np.sqrt(2)
        channel = 10 ** (gains_db[:, None] / 20) * fading

        # The service keeps no state: each reply holds the averages to send in the next slot.
        fair = scheduler.post("zf/users/sum-rate", channel=channel, snrDb=SNR_DB, averageRates=averages)
        averages = fair["averageRates"]
        fair_rates[fair["users"]] += fair["rates"]

        greedy = scheduler.post("zf/users/sum-rate", channel=channel, snrDb=SNR_DB)
        greedy_rates[greedy["users"]] += greedy["rates"]

print("user  gain (dB)  fair (bit/s/Hz)  max-rate (bit/s/Hz)")
for user in range(USERS):
    print(f"{user:4}  {gains_db[user]:9.1f}  {fair_rates[user] / SLOTS:15.3f}  {greedy_rates[user] / SLOTS:19.3f}")
