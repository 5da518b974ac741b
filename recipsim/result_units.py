"""The unit of a series, a curve or a result, which its name tells. Each is spelt as pint reads it."""

# A quantity's unit follows from the last word of its name.
_UNITS = {
    "head": "m",
    "margin": "m",
    "travel": "m",
    "lift": "m",
    "level": "m",
    "share": "1",
    "opening": "1",
    "distance": "m",
    "time": "s",
    "flow": "m^3/s",
    "inflow": "m^3/s",
    "volume": "m^3",
    "angle": "degree",
    "speed": "rpm",
    "load": "N",
    "torque": "N*m",
}
_ENDINGS = {"m3s": "m^3/s", "m3": "m^3", "m": "m", "mps": "m/s", "s": "s", "pa": "Pa", "w": "W", "j": "J", "n": "N"}
_ENDINGS |= {"nm": "N*m", "rpm": "rpm", "deg": "degree", "hz": "Hz", "kwh_per_day": "kWh/day", "kwh_per_m3": "kWh/m^3"}


def unit_of(name: str) -> str:
    """The unit of a series or curve, such as "pump.chamber_head"."""
    return _UNITS[name.rpartition(".")[2].rpartition("_")[2]]


def unit_of_result(name: str) -> str:
    """The unit that ends a name in a summary, such as "pump.flow_m3s". It is empty if none does."""
    return _ENDINGS.get(max((ending for ending in _ENDINGS if name.endswith(f"_{ending}")), key=len, default=""), "")
