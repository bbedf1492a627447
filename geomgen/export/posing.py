"""An assembly's STEP file at another shaft angle, made from the one at angle 0.

The two differ only in where the instances stand, and the kernel takes long to translate every solid again.
"""

import re
from pathlib import Path

import numpy as np

from geomgen.export.names import ascii_name
from geomgen.kinematics.motion import Floats
from geomgen.solids.assembly import Assembly, matrix_of

_END = "END-ISO-10303-21;"
# The number of an instance's placement, and the instance's name, as the kernel sets them out.
_INSTANCE = re.compile(
    r"ITEM_DEFINED_TRANSFORMATION\('','',\s*#\d+,\s*#(\d+)\s*\);[^;]*;"
    r"\s*#\d+ = NEXT_ASSEMBLY_USAGE_OCCURRENCE\(\s*'\d+',\s*'([^']*)'"
)
# A placement's number, with its own origin, Z axis and X axis.
_PLACEMENT = re.compile(
    r"#(\d+) = AXIS2_PLACEMENT_3D\('',#(\d+),#(\d+),#(\d+)\);\s*"
    r"#\2 = CARTESIAN_POINT[^;]*;\s*#\3 = DIRECTION[^;]*;\s*#\4 = DIRECTION[^;]*;"
)


def posed_text(source: Path, assembly: Assembly, angle: float) -> str | None:
    """The text of the assembly's own file `source`, with every instance where it stands at a shaft angle.

    None if there are obstacles, which that file lacks, or if it is not whole yet or is set out otherwise.
    """
    if any(each.obstacle for each in assembly.instances):
        return None
    text = source.read_text(encoding="latin-1") if source.is_file() else ""
    placements = {name: number for number, name in _INSTANCE.findall(text)}
    instances = {placements.get(ascii_name(each.name)): each for each in assembly.instances}
    if not text.rstrip().endswith(_END) or None in instances or len(instances) < len(assembly.instances):
        return None
    if not angle:
        return text
    pieces = []
    done = 0
    for found in _PLACEMENT.finditer(text):
        if instance := instances.pop(found[1], None):
            matrix = matrix_of(assembly.location(instance, angle))
            pieces += [text[done : found.start()], _placement(found, matrix)]
            done = found.end()
            if not instances:
                return "".join([*pieces, text[done:]])
    return None


def _placement(found: re.Match[str], matrix: Floats) -> str:
    placement, origin, z_axis, x_axis = found.groups()
    return (
        f"#{placement} = AXIS2_PLACEMENT_3D('',#{origin},#{z_axis},#{x_axis});\n"
        f"#{origin} = CARTESIAN_POINT('',({_reals(matrix[:3, 3])}));\n"
        f"#{z_axis} = DIRECTION('',({_reals(matrix[:3, 2])}));\n"
        f"#{x_axis} = DIRECTION('',({_reals(matrix[:3, 0])}));"
    )


def _reals(values: Floats) -> str:
    """A real number in STEP always has a decimal point."""
    return ",".join(np.format_float_positional(value, trim=".") for value in values.round(13) + 0.0)
