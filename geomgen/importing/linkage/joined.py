"""Which parts of a linkage may touch, and what to tell the user about its joints."""

from collections.abc import Iterator, Mapping, Sequence

from geomgen.importing.linkage.connection import Connection, rigid_bodies
from geomgen.importing.linkage.guesses import set_screws
from geomgen.importing.linkage.mates import PLAY, Mates
from geomgen.importing.linkage.snapping import vector_text
from geomgen.importing.linkage.solving import Solved
from geomgen.importing.step import listed
from geomgen.solids.assembly import Contact


def contacts_in(joints: Sequence[Connection], ground: Sequence[str], mates: Mates) -> list[Contact]:
    """The parts that mate within one rigid body or at a joint. They may touch, and may not overlap."""
    bodies = rigid_bodies(mates.features, ground, joints)
    at: dict[str, list[Connection]] = {}
    for joint in joints:
        for part in joint.parts if joint.kind != "fixed" else ():
            at.setdefault(bodies[part], []).append(joint)
    found: dict[frozenset[str], Contact] = {}

    def declare(parts: tuple[str, str], is_journal: bool = False) -> None:
        if bodies.connected(*parts):
            found.setdefault(frozenset(parts), Contact(*parts, "fixed"))
        elif any(
            _meet(one, other)
            for one in at.get(bodies[parts[0]], ())
            for other in at.get(bodies[parts[1]], ())
        ):
            found.setdefault(frozenset(parts), Contact(*parts, "pin" if is_journal else "contact"))

    pins = [joint.line for joint in joints if joint.kind == "pin" and joint.line]
    for bore in mates.bores:
        declare(bore.parts, bore.fit == "close" and any(pin.holds(bore, PLAY) for pin in pins))
        for screw in set_screws(mates, bore):
            declare((screw, bore.parts[1]))
    for touch in mates.touches:
        declare(touch.parts)
    for socket in mates.sockets:
        declare(socket.parts)
    for slot in mates.slots:
        declare(slot.parts)
    for joint in joints:
        if joint.kind == "gear":
            found[frozenset(joint.parts)] = Contact(*joint.parts, "gear")
        elif not joint.reason:
            declare(joint.parts)
    return list(found.values())


def _meet(first: Connection, second: Connection) -> bool:
    """Whether two joints are one, or are two pins on one axis."""
    if first.kind == second.kind == "pin" and first.line and second.line:
        return first.line.holds(second.line, PLAY)
    return first is second


def place_text(joint: Connection) -> str:
    """Such as "at [0, 0, 2] about [0, 0, 1]"."""
    if joint.line is None:
        return ""
    origin, axis = vector_text(joint.line.origin, 3), vector_text(joint.line.axis, 4)
    return {"pin": f"at {origin} about {axis}", "slide": f"along {axis}"}.get(joint.kind, f"at {origin}")


def assumptions(joints: Sequence[Connection], links: Mapping[str, str], ground: str) -> Iterator[str]:
    """A sentence for each joint that was found, and one for the parts of each body that moves."""
    for joint in joints:
        first, second = joint.parts
        if joint.is_doubtful:
            yield f"Assumed that {first} and {second} are fixed to each other: {joint.reason}."
        elif joint.reason and joint.kind != "fixed":
            yield f"Assumed a {joint.kind} between {first} and {second}, {place_text(joint)}: {joint.reason}."
    jointed = {links[part] for joint in joints if joint.kind != "fixed" for part in joint.parts}
    riders: dict[str, list[str]] = {}
    for joint in joints:
        if joint.reason and joint.kind == "fixed" and links[joint.parts[0]] in jointed:
            riders.setdefault(links[joint.parts[0]], []).extend(joint.parts)
    for link, parts in riders.items():
        others = [part for part in dict.fromkeys(parts) if part != link]
        if link == links[ground]:
            yield f"Assumed to stay still with {link}: {listed(others)}."
        else:
            yield f"Assumed to move with {link}: {', '.join(others)}."


def notes_on(solved: Solved, moved: Mapping[str, object]) -> list[str]:
    linkage, links = solved.linkage, solved.links
    notes = []
    if (drive := linkage.drive) and drive.line:
        low, high = linkage.travel
        axis = vector_text(drive.line.axis, 4)
        way = f"turns from {low:g}° to {high:g}°, right-handed about {axis}"
        if drive.kind == "slide":
            way = f"slides from {low:g} to {high:g} mm along {axis}; each shaft angle below is that travel"
        notes.append(f"The drive is {drive.parts[1]}. On {drive.parts[0]}, it {way}.")
    ground = links[linkage.ground[0]] if linkage.ground else ""
    notes += assumptions(linkage.joints, links, ground) if ground else ()
    jointed = {links[part] for joint in linkage.joints if joint.kind != "fixed" for part in joint.parts}
    if idle := [part for part, link in links.items() if part not in moved and link not in {*jointed, ground}]:
        notes.append(f"No joint reaches these parts, so they stay still: {listed(sorted(idle))}.")
    for angle in solved.motion.change_points:
        place = solved.motion.skeleton.place(angle)
        notes.append(f"At {place} the links lie in line and could go two ways. They were taken straight on.")
    return notes
