"""Channels as Sionna and QuaDRiGa lay them out. Each call gives one decision for the whole band."""

from __future__ import annotations

from typing import Any

import numpy as np
from mimo_scheduler import Scheduler


def schedule_sionna(scheduler: Scheduler, h_freq: Any, **fields: Any) -> dict[str, Any]:
    """h_freq is [batch, num_rx, num_rx_ant, num_tx, num_tx_ant, num_ofdm_symbols, fft_size], for a downlink."""
    channel = np.asarray(h_freq)[0, :, :, 0, :, 0, :]  # The first drop, base station and OFDM symbol.
    return scheduler.post("stlc/users/refined", channel=channel, axes=["user", "rx", "tx", "subband"], **fields)


def schedule_quadriga(scheduler: Scheduler, responses: list[np.ndarray], **fields: Any) -> dict[str, Any]:
    """responses holds each user's c.fr(bandwidth, carriers, snapshot), which is [rx, tx, carrier]."""
    channel = np.stack(responses)
    return scheduler.post("stlc/users/refined", channel=channel, axes=["user", "rx", "tx", "subband"], **fields)
