"""Square cities with 250 days of skewed travel times."""

from pathlib import Path

import numpy as np

ARCS_FILE, DAYS_FILE = "city.csv", "days.npy"
DAYS, REGIONS = 250, 60
# How much of a road's variation is the whole city's, its region's and its own.
SHARES = (0.3, 0.6, 0.74)
INCIDENT_RATE, INCIDENT_SIZE = 0.005, 3.0


def write(folder: Path, side: int, seed: int) -> list[object]:
    """Returns the arguments for a trip from corner to corner."""
    draw, corners = np.random.default_rng(seed), np.arange(side * side).reshape(side, side)
    streets = [(corners[:, :-1], corners[:, 1:]), (corners[:-1], corners[1:])]
    ends = np.hstack([np.stack(street).reshape(2, -1) for street in streets])
    ends = np.hstack([ends, ends[::-1]])
    roads = ends.shape[1]
    places = ((ends % side) + 1j * (ends // side)).mean(axis=0)
    influence = np.exp(-0.5 * (12 / side * abs(draw.choice(places, REGIONS)[:, None] - places)) ** 2)
    influence /= np.sqrt((influence**2).sum(axis=0)) + 1e-12
    city, region, own = (draw.normal(size=(DAYS, width)) for width in (1, REGIONS, roads))
    shock = SHARES[0] * city + SHARES[1] * region @ influence + SHARES[2] * own
    times = draw.uniform(0.6, 1.4, roads) * np.exp(shock * draw.uniform(0.1, 0.5, roads))
    hit = draw.random(times.shape) < INCIDENT_RATE
    times[hit] *= 1 + draw.exponential(INCIDENT_SIZE, hit.sum())
    np.save(folder / DAYS_FILE, times)
    np.savetxt(folder / ARCS_FILE, ends.T + 1, fmt="%d", delimiter=",", header="from,to", comments="")
    return [folder / ARCS_FILE, "--samples", folder / DAYS_FILE, "--from", 1, "--to", side * side]
