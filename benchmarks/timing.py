"""Time rivals in turn, so that a noisy machine slows them alike."""

import statistics
import time

FIGURES = []


def alternate(rivals, rounds, calls=1, warms_up=True, clock=time.perf_counter):
    """Seconds for one call of each named callable in each round, after one warm-up call."""
    for rival in rivals.values() if warms_up else ():
        rival()
    seconds = {name: [] for name in rivals}
    for _ in range(rounds):
        for name, rival in rivals.items():
            start = clock()
            for _ in range(calls):
                rival()
            seconds[name].append((clock() - start) / calls)
    return seconds


def report_ratio(label, numerators, denominators, **target):
    """Report the median and range of the ratios within each round."""
    ratios = [top / bottom for top, bottom in zip(numerators, denominators, strict=True)]
    medians = [statistics.median(times) for times in (numerators, denominators)]
    detail = f" (from {min(ratios):.2f} to {max(ratios):.2f}; {medians[0] * 1e3:.4g} ms / {medians[1] * 1e3:.4g} ms)"
    report_value(label, statistics.median(ratios), detail, **target)
    FIGURES[-1] |= {"lowest": min(ratios), "highest": max(ratios), "median_seconds": medians}


def report_value(label, value, detail="", *, at_most=None, at_least=None):
    met, target = None, ""
    if at_most or at_least:
        met = bool(value <= at_most if at_most else value >= at_least)
        target = f"; target {'≤' if at_most else '≥'} {at_most or at_least}: {'met' if met else 'MISSED'}"
    print(f"{label}: {value:.2f}{detail}{target}", flush=True)
    FIGURES.append({"name": label, "value": value, "at_most": at_most, "at_least": at_least, "met": met})


def report_missing(peer, remedy="Install the extra: pip install '.[bench]'"):
    print(f"{peer} is missing, so nothing is compared with it. {remedy}", flush=True)
    FIGURES.append({"name": peer, "missing": True})
