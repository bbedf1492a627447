"""The sector and its pinion: the mesh, what is refused, and how many teeth the sector needs."""

import math
from dataclasses import dataclass, replace

from geomgen.errors import DesignError
from geomgen.mechanisms.advice import Refusal
from geomgen.mechanisms.shuttle_drive.inputs import ShuttleDriveInputs
from geomgen.results import result
from geomgen.standards.gears import Gear, InternalMesh
from geomgen.standards.tooth_form import fillet_fits, largest_fillet

SPARE_TEETH = 1
"""At each end of the sector, beyond the last tooth that works."""

_THINNEST_TIP = 0.1  # in modules
_SMOOTH_CONTACT_RATIO = 1.2
_WIRE_RADIUS = 0.15  # mm: a 0.25 mm EDM wire with its spark gap


@dataclass(frozen=True)
class Gearing:
    mesh: InternalMesh
    notes: tuple[str, ...]

    gear_ratio: float = result("", "Turns of the pinion for one of the sector.", "u", "z2 / z1")
    working_pressure_angle: float = result(
        "°", "Pressure angle in mesh.", "αw", "inv αw = inv α + 2·tan α·(x2 − x1)/(z2 − z1)"
    )
    centre_distance: float = result(
        "mm", "From the rocker shaft to the shuttle shaft.", "a", "mn·(z2 − z1)·cos α / (2·cos αw)"
    )
    contact_ratio: float = result(
        "",
        "Mean number of tooth pairs in contact.",
        "εα",
        "(z1·(tan αa1 − tan αw) − z2·(tan αa2 − tan αw)) / 2π",
    )
    trimming_interference: bool = result("", "Whether the pinion can only enter the mesh along its axis.")
    pinion_play: float = result(
        "°", "How far the backlash lets the pinion turn, flank to flank.", "", "2·j·cos αw / (mn·z1·cos α)"
    )
    pinion_fillet: float = result("mm", "Radius of the pinion's root fillets.", "ρ1")
    sector_fillet: float = result("mm", "Radius of the sector's root fillets.", "ρ2")
    sector_teeth: int = result("", "Teeth on the sector: those that work, and a spare at each end.")
    sector_angle: float = result("°", "The arc that the sector's teeth take up.", "", "360°·teeth / z2")


def gearing(inputs: ShuttleDriveInputs, sector_swing: float) -> Gearing:
    """The gears for a sector that swings through `sector_swing` radians."""
    mesh = _nominal_mesh(inputs)
    _refuse_interference(mesh)
    thinning = inputs.backlash / 2 / mesh.working_scale
    mesh = InternalMesh(replace(mesh.pinion, thinning=thinning), replace(mesh.ring, thinning=thinning))
    _refuse_weak_teeth(mesh)
    pinion, ring = (_filleted(mesh, gear, inputs.fillet_radius) for gear in (mesh.pinion, mesh.ring))
    mesh = InternalMesh(pinion, ring)
    teeth = math.ceil((sector_swing + 2 * mesh.contact_reach) / ring.pitch_angle) + 2 * SPARE_TEETH
    return Gearing(
        mesh=mesh,
        notes=tuple(_notes(mesh)),
        gear_ratio=mesh.ratio,
        working_pressure_angle=math.degrees(mesh.working_angle),
        centre_distance=mesh.centre_distance,
        contact_ratio=mesh.contact_ratio,
        trimming_interference=mesh.trimming_interference,
        pinion_play=math.degrees(mesh.backlash / (pinion.radius * mesh.working_scale)),
        pinion_fillet=pinion.fillet,
        sector_fillet=ring.fillet,
        sector_teeth=teeth,
        sector_angle=math.degrees(teeth * ring.pitch_angle),
    )


def _nominal_mesh(inputs: ShuttleDriveInputs) -> InternalMesh:
    if inputs.pinion_teeth >= inputs.ring_teeth:
        raise DesignError(
            f"The pinion does not fit inside the ring: pinion_teeth = {inputs.pinion_teeth} must be fewer "
            f"than ring_teeth = {inputs.ring_teeth}.",
            "pinion_teeth",
        )
    angle = math.radians(inputs.pressure_angle)
    mesh = InternalMesh(
        Gear(inputs.pinion_teeth, inputs.module, angle, inputs.pinion_shift),
        Gear(inputs.ring_teeth, inputs.module, angle, inputs.ring_shift, internal=True),
    )
    if mesh.working_involute <= 0:
        raise Refusal(
            f"The gears mesh at no centre distance: pinion_shift = {inputs.pinion_shift:g} makes the teeth "
            f"too thick for the spaces of ring_shift = {inputs.ring_shift:g}. Lower it, or raise ring_shift.",
            "pinion_shift",
        )
    return mesh


def _refuse_interference(mesh: InternalMesh) -> None:
    pinion, ring = mesh.pinion, mesh.ring
    if ring.tip_radius <= ring.base_radius:
        raise Refusal(
            f"Involute interference: with ring_teeth = {ring.teeth} the sector's tips lie inside its base "
            "circle, where there is no involute. Raise ring_teeth, ring_shift or pressure_angle.",
            "ring_teeth",
        )
    if mesh.involute_interference:
        cause = "Involute interference: the sector's tips dig into the pinion below its base circle"
        name = "pressure_angle"
        others = "pinion_shift and ring_shift together"
    elif mesh.trochoid_interference:
        cause = "Trochoid interference: the pinion's tips strike the sector's tips as they leave the mesh"
        name = "ring_teeth"
        others = "ring_shift"
    else:
        return
    trials = (InternalMesh(replace(pinion, teeth=teeth), ring) for teeth in range(1, ring.teeth))
    free = [trial.pinion.teeth for trial in trials if _runs_free(trial)]
    remedy = f"{name}, or {others}"
    cause += f", with {pinion.teeth} teeth in a ring of {ring.teeth}"
    if not free:
        raise Refusal(f"{cause}. No pinion suits this ring: raise {remedy}.", name)
    raise DesignError(
        f"{cause}. This ring takes pinion_teeth from {free[0]} to {free[-1]}; or raise {remedy}.",
        "pinion_teeth",
    )


def _runs_free(mesh: InternalMesh) -> bool:
    return mesh.working_involute > 0 and not mesh.involute_interference and not mesh.trochoid_interference


def _refuse_weak_teeth(mesh: InternalMesh) -> None:
    for gear in (mesh.pinion, mesh.ring):
        tip = gear.thickness(gear.tip_radius)
        least = _THINNEST_TIP * gear.module
        if tip < least:
            name = "backlash" if tip + gear.thinning >= least else _shift_name(gear)
            raise Refusal(
                f"The {_name(gear)}'s teeth come to a point: their tips must be at least {least:g} mm thick. "
                f"Lower {name} or pressure_angle.",
                name,
            )
    if mesh.contact_ratio < 1:
        raise Refusal(
            f"The contact ratio is {mesh.contact_ratio:.3f}: one pair of teeth lets go before the next "
            "meets. Lower ring_shift or pressure_angle, or use more teeth.",
            "ring_shift",
        )


def _filleted(mesh: InternalMesh, gear: Gear, wanted: float | None) -> Gear:
    if wanted is not None and fillet_fits(mesh, replace(gear, fillet=wanted)):
        return replace(gear, fillet=wanted)
    largest = largest_fillet(mesh, gear)
    if largest is None:
        raise Refusal(
            f"The {_name(gear)}'s tooth spaces leave no room for a root fillet. Lower pressure_angle or "
            f"{_shift_name(gear)}, or use more teeth.",
            "pressure_angle",
        )
    if wanted is not None:
        raise DesignError(
            f"Root fillets of fillet_radius = {wanted:g} mm do not fit the {_name(gear)}: they cross, or the "
            f"other gear's tips run into them. {largest:.3g} mm fits.",
            "fillet_radius",
        )
    return replace(gear, fillet=largest)


def _name(gear: Gear) -> str:
    return "sector" if gear.internal else "pinion"


def _shift_name(gear: Gear) -> str:
    return "ring_shift" if gear.internal else "pinion_shift"


def _notes(mesh: InternalMesh) -> list[str]:
    notes = []
    if mesh.trimming_interference:
        notes.append(
            "Trimming interference: the gears run freely, but the pinion cannot be moved into mesh "
            "radially. Slide it in along its axis."
        )
    if mesh.contact_ratio < _SMOOTH_CONTACT_RATIO:
        notes.append(
            f"The contact ratio is only {mesh.contact_ratio:.2f}. Below {_SMOOTH_CONTACT_RATIO:g} gears run "
            "roughly: lower ring_shift or pressure_angle."
        )
    if (fillet := min(mesh.pinion.fillet, mesh.ring.fillet)) < _WIRE_RADIUS:
        notes.append(f"A root fillet of {fillet:.3g} mm needs an EDM wire thinner than the usual 0.25 mm.")
    if mesh.backlash == 0:
        notes.append("With no backlash, any error in the teeth or the centre distance jams the gears.")
    return notes
