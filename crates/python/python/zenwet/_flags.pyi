# Written by scripts/python_stubs.py.
# fmt: off
from typing import Literal, TypedDict

from ._types import Day, OnePath, Paths, Series, Value

class ProcessFlags(TypedDict, total=False):
    agency: Value | None
    ambiguities: Literal["auto", "float", "fix"] | None
    antenna: Value | None
    archives: OnePath | None
    cache: OnePath | None
    centre: Value | None
    config: OnePath | None
    cutoff: Value | None
    date_order: Literal["dmy", "mdy", "ymd"] | None
    estimator: Literal["kalman", "piecewise"] | None
    force: bool | None
    format: Value | None
    from_: Day | None
    gradient_noise: Value | None
    interval: Value | None
    jobs: Value | None
    knot_spacing: Value | None
    mapping: Literal["gmf", "niell", "cfa", "vmf1", "vmf3"] | None
    met: Paths | None
    met_columns: Value | None
    met_gap: Value | None
    met_height: Value | None
    met_pressure: Literal["station", "sea-level", "altimeter"] | None
    met_station: Value | None
    met_timezone: Value | None
    mirror: Value | None
    network: bool | None
    no_weather_grids: bool | None
    offline: bool | None
    position: Value | None
    preset: Literal["ohtani1997"] | None
    products: Paths | None
    quiet: bool | None
    refractivity: Literal["bevis", "thayer", "rueger"] | None
    refresh: bool | None
    retries: Value | None
    sampling: Value | None
    satellite_clocks: Literal["auto", "free"] | None
    shard: Value | None
    slants: bool | None
    sonde: Paths | None
    sonde_columns: Value | None
    sonde_distance: Value | None
    sonde_timezone: Value | None
    station: Value | None
    status: Literal["test", "demo", "oper"] | None
    systems: Value | None
    timeout: Value | None
    tm: Literal["auto", "sonde", "model", "surface", "gpt3"] | None
    tm_coefficients: Value | None
    to: Day | None
    trace: Value | None
    verbose: bool | None
    window: Value | None
    without: Value | None
    zwd_noise: Value | None

class MergeFlags(TypedDict, total=False):
    columns: Value | None
    from_: Day | None
    mean: Value | None
    offline: bool | None
    quiet: bool | None
    site: Value | None
    station: Value | None
    timezone: Value | None
    to: Day | None
    verbose: bool | None

class PwvFlags(TypedDict, total=False):
    columns: Value | None
    config: OnePath | None
    date_order: Literal["dmy", "mdy", "ymd"] | None
    met: Paths | None
    met_columns: Value | None
    met_gap: Value | None
    met_height: Value | None
    met_pressure: Literal["station", "sea-level", "altimeter"] | None
    met_station: Value | None
    met_timezone: Value | None
    offline: bool | None
    products: Paths | None
    quiet: bool | None
    refractivity: Literal["bevis", "thayer", "rueger"] | None
    site: Value | None
    sonde: Paths | None
    sonde_columns: Value | None
    sonde_distance: Value | None
    sonde_timezone: Value | None
    station: Value | None
    timezone: Value | None
    tm: Literal["auto", "sonde", "model", "surface", "gpt3"] | None
    tm_coefficients: Value | None
    verbose: bool | None

class CompareFlags(TypedDict, total=False):
    columns: Value | None
    date_order: Literal["dmy", "mdy", "ymd"] | None
    offline: bool | None
    pairs: OnePath | None
    quantity: Literal["pwv", "ztd"] | None
    quiet: bool | None
    reference: Series | None
    reference_columns: Value | None
    reference_distance: Value | None
    reference_timezone: Value | None
    site: Value | None
    sonde: Paths | None
    sonde_columns: Value | None
    sonde_distance: Value | None
    sonde_timezone: Value | None
    station: Value | None
    timezone: Value | None
    verbose: bool | None
    window: Value | None

class ReportFlags(TypedDict, total=False):
    columns: Value | None
    date_order: Literal["dmy", "mdy", "ymd"] | None
    from_: Day | None
    offline: bool | None
    out: OnePath | None
    quiet: bool | None
    reference: Series | None
    site: Value | None
    sonde: Paths | None
    sonde_columns: Value | None
    sonde_distance: Value | None
    sonde_timezone: Value | None
    station: Value | None
    svg: OnePath | None
    timezone: Value | None
    to: Day | None
    verbose: bool | None

class FetchFlags(TypedDict, total=False):
    archives: OnePath | None
    cache: OnePath | None
    ghcnh: Value | None
    mirror: Value | None
    no_weather_grids: bool | None
    offline: bool | None
    only: bool | None
    out: OnePath | None
    quiet: bool | None
    refresh: bool | None
    retries: Value | None
    sonde: Value | None
    station: Value | None
    timeout: Value | None
    verbose: bool | None
    with_: Value | None

class SimulateFlags(TypedDict, total=False):
    biases: Literal["true", "wrong", "none"] | None
    clock_interval: Value | None
    code_noise: Value | None
    correlated_noise: Value | None
    correlation_time: Value | None
    date: Day | None
    days: Value | None
    interval: Value | None
    orbits: Literal["final", "ultra-rapid", "without-clocks"] | None
    phase_noise: Value | None
    predicted_from: Value | None
    quiet: bool | None
    region: Value | None
    seed: Value | None
    selective_availability: bool | None
    site: Value | None
    slips: Value | None
    station: Value | None
    stations: Value | None
    systems: Value | None
    verbose: bool | None
    walk: Value | None
    weather: Literal["calm", "front", "storm", "random-walk"] | None
