"""The pictures in these docs: assemblies and parts as shaded PNGs, drawn without a display.

    python docs/render.py examples/feed.toml docs/images/feed.png --angle 90 --view iso --view front

    from docs.render import render
    render(assembly, "cycle.png", angle=[0, 90, 180, 270], view="front", zoom=["needle_*"])
    render(list(assembly.parts), "parts.png")

Views are orthographic. Z is up unless `up` says otherwise; `front` looks along +Y, `top` along -Z.
"""

import argparse
import math
from collections.abc import Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import cache
from itertools import pairwise, zip_longest
from pathlib import Path

import cadquery as cq
import numpy as np
from PIL import Image, ImageDraw, ImageFont

import geomgen
from geomgen.kinematics.motion import Floats, Vector
from geomgen.report.meshes import DisplayMesh, Indices, display_mesh
from geomgen.solids.assembly import Assembly, Colour, Part, bounds, matrix_of
from geomgen.solids.shapes import rod

View = str | Vector
"""A name from VIEWS, or the direction from the model to the eye."""

VIEWS: dict[str, Vector] = {
    "iso": (1, -1.3, 0.9),
    "iso-left": (-1, -1.3, 0.9),
    "iso-back": (-1, 1.3, 0.9),
    "iso-below": (1, -1.3, -0.9),
    "front": (0, -1, 0),
    "back": (0, 1, 0),
    "right": (1, 0, 0),
    "left": (-1, 0, 0),
    "top": (0, 0, 1),
    "bottom": (0, 0, -1),
}
SAMPLES = 2  # each way, per pixel
FILL = 0.9  # of a tile, by the framed parts
INK = (0.10, 0.12, 0.15)
LIGHTS = (((-0.45, 0.65, 0.62), 0.50), ((0.75, 0.1, 0.65), 0.22), ((0, 0, 1), 0.14))  # in the eye's frame
AMBIENT, GLOSS = 0.42, 0.16


@dataclass(frozen=True)
class Body:
    mesh: DisplayMesh
    matrix: Floats
    colour: Colour
    framed: bool = True


def render(
    subject: Assembly | Part | cq.Shape | Sequence[Part],
    path: str | Path,
    *,
    angle: float | Sequence[float] = 0.0,
    view: View | list[View] = "iso",
    only: Sequence[str] = ("*",),
    hide: Sequence[str] = (),
    zoom: Sequence[str] = ("*",),
    window: tuple[Vector, float] | None = None,
    up: Vector = (0, 0, 1),
    size: tuple[int, int] = (1200, 800),
    columns: int | None = None,
    labels: bool | None = None,
    captions: Sequence[str] = (),
    thread: float = 0.0,
) -> Path:
    """Draw one tile for each view and each shaft angle (or each part), on an image of `size`.

    `only`, `hide` and `zoom` are patterns of instance names. `window` frames (centre, width in mm) instead.
    `labels` adds captions and axes; it is on when there are several tiles. `captions` name the angles.
    `thread` is the diameter at which the assembly's moving lines are drawn; 0 leaves them out.
    """
    if isinstance(subject, Assembly):
        shown = _matching(subject, only) - _matching(subject, hide)
        angles = np.atleast_1d(angle).tolist()
        framed = _matching(subject, zoom)
        scenes = [
            (f"{name} {at:g}°".strip(), _bodies(subject, at, shown, framed) + _threads(subject, at, thread))
            for at, name in zip_longest(angles, captions, fillvalue="")
        ]
    else:
        single = Part("", subject) if isinstance(subject, cq.Shape) else subject
        parts = [single] if isinstance(single, Part) else single
        scenes = [(part.name, [Body(_mesh(part), np.eye(4), part.colour)]) for part in parts]
    tiles = [(eye, *scene) for eye in (view if isinstance(view, list) else [view]) for scene in scenes]
    across = columns or math.ceil(math.sqrt(len(tiles)))
    width, height = size[0] // across, size[1] // math.ceil(len(tiles) / across)
    sheet = Image.new("RGB", size, "white")
    for number, (eye, caption, bodies) in enumerate(tiles):
        axes = _camera(eye, up)
        together = [b for _, scene in scenes for b in scene] if isinstance(subject, Assembly) else bodies
        centre, scale = _frame(together, axes, window, width * SAMPLES, height * SAMPLES)
        tile = _draw(bodies, axes, centre, scale, width * SAMPLES, height * SAMPLES).reduce(SAMPLES)
        if len(tiles) > 1 if labels is None else labels:
            _label(tile, f"{caption}  {eye}  ({width * SAMPLES / scale:.3g} mm wide)", axes)
        sheet.paste(tile, (number % across * width, number // across * height))
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    sheet.save(path)
    return Path(path)


def _matching(assembly: Assembly, patterns: Sequence[str]) -> set[str]:
    found = set()
    for pattern in [patterns] if isinstance(patterns, str) else patterns:
        names = {each.name for each in assembly.instances if fnmatchcase(each.name, pattern)}
        if not names:
            raise ValueError(f"No instance is named {pattern!r}.")
        found |= names
    return found


@cache
def _mesh(part: Part) -> DisplayMesh:
    return display_mesh(part, sag=max(np.ptp(bounds(part.solid), axis=0).max() / 2000, 0.005))


def _bodies(assembly: Assembly, angle: float, shown: set[str], framed: set[str]) -> list[Body]:
    return [
        Body(_mesh(one.part), matrix_of(assembly.location(one, angle)), one.part.colour, one.name in framed)
        for one in assembly.instances
        if one.name in shown
    ]


def _threads(assembly: Assembly, angle: float, diameter: float) -> list[Body]:
    bodies = []
    for line in assembly.moving_lines if diameter else ():
        points = np.asarray(line.points)[np.abs(np.asarray(line.angles) - angle).argmin()]
        if not np.isnan(points).any():
            runs = [(start, end) for start, end in pairwise(points.tolist()) if math.dist(start, end) > 1e-3]
            pieces = [rod(diameter, tuple(start), tuple(end)) for start, end in runs]
            pieces += [
                cq.Solid.makeSphere(diameter / 2, cq.Vector(*end), angleDegrees1=-90) for _, end in runs
            ]
            bodies.append(
                Body(_mesh(Part(line.name, cq.Compound.makeCompound(pieces))), np.eye(4), line.colour)
            )
    return bodies


def _camera(view: View, up: Vector) -> Floats:
    """Rows: right, up, and towards the eye."""
    eye = np.array(VIEWS[view] if isinstance(view, str) else view, float)
    right = np.cross(up, eye)
    if not right.any():
        right = np.cross(np.roll(up, -1), eye)
    axes = np.array([right, np.cross(eye, right), eye])
    return axes / np.linalg.norm(axes, axis=1, keepdims=True)


def _seen(body: Body, axes: Floats) -> Floats:
    return (body.mesh.points @ body.matrix[:3, :3].T + body.matrix[:3, 3]) @ axes.T


def _frame(
    bodies: list[Body], axes: Floats, window: tuple[Vector, float] | None, width: int, height: int
) -> tuple[Floats, float]:
    """The point at the middle of the tile, in the eye's frame, and the pixels to a millimetre."""
    if window:
        return axes @ window[0], width / window[1]
    points = np.concatenate([_seen(body, axes) for body in bodies if body.framed])
    low, high = points.min(axis=0), points.max(axis=0)
    return (low + high) / 2, FILL / max((high - low)[:2] / (width, height))


def _draw(
    bodies: list[Body], axes: Floats, centre: Floats, scale: float, width: int, height: int
) -> Image.Image:
    starts = np.cumsum([0, *(len(body.mesh.points) for body in bodies)])
    points = np.concatenate([_seen(body, axes) for body in bodies])
    points = (points - centre) * (scale, -scale, scale) + (width / 2, height / 2, 0)
    shades = np.concatenate([_shade(body, axes) for body in bodies])
    triangles = np.concatenate([b.mesh.triangles + at for b, at in zip(bodies, starts, strict=False)])
    faces = np.concatenate([b.mesh.faces + at for b, at in zip(bodies, starts, strict=False)])
    corners = points[triangles]
    facing = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])[:, 2] < -1e-6
    corners, triangles, faces = corners[facing], triangles[facing], faces[facing]

    # Depth and colour are planes over each triangle: value = a x + b y + c.
    values = np.concatenate([corners[:, :, 2:], shades[triangles]], axis=2)
    planes = np.linalg.solve(np.concatenate([corners[:, :, :2], np.ones((len(corners), 3, 1))], 2), values)
    nearest, depth = _rasterise(corners, planes[:, :, 0], width, height)
    y, x = np.nonzero(nearest >= 0)
    plane = planes[:, :, 1:].astype(np.float32)[nearest[y, x]]
    colours = plane[:, 0] * x[:, None] + plane[:, 1] * y[:, None] + plane[:, 2]
    picture = np.full((height, width, 3), 255, np.uint8)
    picture[y, x] = np.clip(colours, 0, 1) * 255

    # A line runs between neighbours that show different faces, or one face at different depths.
    face = np.append(faces, -1)[nearest]
    slope = np.append(np.abs(planes[:, :2, 0]).sum(axis=1), 0).astype(np.float32)[nearest]
    ink = np.zeros((height, width), bool)
    for here, there in ((np.s_[1:], np.s_[:-1]), (np.s_[:, 1:], np.s_[:, :-1])):
        step = np.abs(depth[here] - depth[there]) > 2 * (slope[here] + slope[there]) + 4 * SAMPLES
        line = step | (face[here] != face[there])
        ink[here] |= line
        ink[there] |= line
    picture[ink] = picture[ink] * 0.2 + np.array(INK) * 255 * 0.8
    return Image.fromarray(picture)


def _shade(body: Body, axes: Floats) -> Floats:
    normals = body.mesh.normals @ body.matrix[:3, :3].T @ axes.T
    light = AMBIENT + sum(power * np.maximum(normals @ towards, 0) for towards, power in LIGHTS)
    halfway = np.add(LIGHTS[0][0], (0, 0, 1))
    shine = GLOSS * np.maximum(normals @ halfway / np.linalg.norm(halfway), 0) ** 20
    return np.outer(light, body.colour) + shine[:, None]


def _runs(first: Floats, last: Floats, limit: int) -> tuple[Indices, Indices]:
    """Every whole number from each `first` up to its `last`, within 0 to `limit`, and whose it is."""
    start, stop = (np.clip(np.ceil(end), 0, limit).astype(np.int64) for end in (first, last))
    lengths = np.maximum(stop - start, 0)
    owner = np.repeat(np.arange(len(start)), lengths)
    return np.arange(len(owner)) + (start - np.cumsum(lengths) + lengths)[owner], owner


def _rasterise(corners: Floats, planes: Floats, width: int, height: int) -> tuple[Indices, Floats]:
    """For each pixel, the nearest triangle (-1 for none) and its depth."""
    ordered = np.take_along_axis(corners, np.argsort(corners[:, :, 1])[:, :, None], axis=1)
    y, triangle = _runs(ordered[:, 0, 1], ordered[:, 2, 1], height)
    top, middle, bottom = ordered[triangle].transpose(1, 0, 2)
    upper = (y < middle[:, 1])[:, None]
    sides = ((top, bottom), (np.where(upper, top, middle), np.where(upper, middle, bottom)))
    ends = [a[:, 0] + (y - a[:, 1]) * (b[:, 0] - a[:, 0]) / (b[:, 1] - a[:, 1]) for a, b in sides]
    x, row = _runs(np.minimum(*ends), np.maximum(*ends), width)
    a, b, c = planes[triangle].T
    z, pixel = a[row] * x + (b * y + c)[row], (y * width)[row] + x
    depth, nearest = np.full(width * height, -1e9), np.full(width * height, -1)
    np.maximum.at(depth, pixel, z)
    front = z >= depth[pixel] - 1e-3  # of two faces in one plane, the later shows
    nearest[pixel[front]] = triangle[row[front]]
    return nearest.reshape(height, width), depth.reshape(height, width)


def _label(tile: Image.Image, caption: str, axes: Floats) -> None:
    pen, font = ImageDraw.Draw(tile), ImageFont.load_default(13)
    pen.text((8, 5), caption, fill="#333", font=font, stroke_width=2, stroke_fill="white")
    origin = np.array([32, tile.height - 32])
    for name, colour, direction in zip("XYZ", ("#c33", "#282", "#36c"), axes[:2].T * (1, -1), strict=True):
        if np.linalg.norm(direction) > 0.1:
            pen.line([*origin, *(origin + 18 * direction)], fill=colour, width=2)
            pen.text(tuple(origin + 26 * direction), name, fill=colour, font=font, anchor="mm")


def main() -> None:
    parser = argparse.ArgumentParser(description="Draw a design's assembly as a PNG.")
    parser.add_argument("design", type=Path)
    parser.add_argument("image", type=Path)
    parser.add_argument("--angle", type=float, action="append", help="shaft angle; a tile for each")
    parser.add_argument("--view", choices=VIEWS, action="append", help="a tile for each")
    for name in ("only", "hide", "zoom"):
        parser.add_argument(f"--{name}", action="append", metavar="INSTANCES")
    parser.add_argument("--size", type=int, nargs=2, metavar=("WIDTH", "HEIGHT"))
    options = {name: value for name, value in vars(parser.parse_args()).items() if value is not None}
    render(geomgen.assemble(geomgen.load(options.pop("design"))), options.pop("image"), **options)


if __name__ == "__main__":
    main()
