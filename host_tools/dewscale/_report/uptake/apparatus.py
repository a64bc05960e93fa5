"""What is known of the apparatus: from the user, else from a simulated rig, else by assumption."""

import json
from dataclasses import dataclass
from typing import Any, Generic, Literal, TypeVar

from dewscale._report.options import Options, WickSupply

T = TypeVar("T")
_REFERENCE_VOLUME_M3 = 0.25


@dataclass(frozen=True)
class Known(Generic[T]):
    value: T
    source: Literal["given", "simulated rig", "assumed"]


@dataclass(frozen=True)
class Apparatus:
    area_m2: Known[float] | None
    volume_m3: Known[float]
    wick_supply: Known[WickSupply]
    plastic_m2: Known[float]


def known_of_rig(meta: dict[str, Any]) -> dict[str, Any]:
    """Of a simulated rig, only what the owner of a real one could measure with a ruler or see."""
    rig = json.loads(meta.get("rig", "{}"))
    places = {
        "area_m2": "specimen",
        "volume_m3": "chamber",
        "wick_supply": "psychrometer",
        "plastic_m2": "chamber",
    }
    return {key: rig[table][key] for key, table in places.items() if key in rig.get(table, ())}


def unstated_plastic_m2(volume_m3: float) -> float:
    """Four of a cube's six faces, so that the interval reaches a chamber made all of acrylic."""
    return float(round(4 * volume_m3 ** (2 / 3), 2))


def apparatus(options: Options, meta: dict[str, Any]) -> Apparatus:
    rig = known_of_rig(meta)

    def find(key: str, given: Any) -> Known[Any] | None:
        if given is not None:
            return Known(given, "given")
        return Known(rig[key], "simulated rig") if key in rig else None

    supply = options.wick_supply if options.wick_loss_g is None else "separate"
    area = find("area_m2", options.area_m2)
    volume = find("volume_m3", options.volume_m3) or Known(_REFERENCE_VOLUME_M3, "assumed")
    return Apparatus(
        area if area and area.value else None,
        volume,
        find("wick_supply", supply) or Known("reservoir", "assumed"),
        find("plastic_m2", options.plastic_m2) or Known(unstated_plastic_m2(volume.value), "assumed"),
    )
