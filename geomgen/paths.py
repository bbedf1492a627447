"""The paths of parts in a STEP file's tree, such as "machine/head/needle_bar", and patterns on them."""

from collections import Counter
from collections.abc import Mapping
from fnmatch import fnmatchcase


def ends_with(path: str, name: str) -> bool:
    """Whether `name` is the last steps of `path`. A name that starts with "/" is the whole path."""
    if name.startswith("/"):
        return f"/{path}" == name
    return bool(path) and f"/{path}".endswith(f"/{name}")


def matches(pattern: str, name: str, path: str = "") -> bool:
    """Whether a shell pattern fits a part's name, its path, or a sub-assembly that holds it.

    The top assembly holds every part, so its name alone matches none: "screw*" does not match all of
    "screw_jack". A pattern that starts with "/" starts at the top assembly. A name with brackets in it
    matches itself too.
    """
    if name == pattern or fnmatchcase(name, pattern):
        return True
    wanted = pattern.strip("/").split("/")
    steps = path.split("/") if path else []
    if pattern.startswith("/"):
        starts = range(1)
    elif len(wanted) == 1 and len(steps) > 1:
        starts = range(1, len(steps))  # not the top assembly
    else:
        starts = range(len(steps))
    return any(
        all(map(_fits, wanted, steps[start:])) for start in starts if start + len(wanted) <= len(steps)
    )


def _fits(pattern: str, step: str) -> bool:
    """Twins are "pin#1" and "pin#2" in a path, and "pin" fits both."""
    twin, _, number = step.rpartition("#")
    names = (step, twin) if twin and number.isdigit() else (step,)
    return any(name == pattern or fnmatchcase(name, pattern) for name in names)


def shown_names(paths: Mapping[str, str]) -> dict[str, str]:
    """For each instance name, the shortest end of its path that no other has; the name if it has no path."""
    ends = {name: _ends(path) or [name] for name, path in paths.items()}
    times = Counter(end for own in ends.values() for end in own)
    return {name: next((end for end in own if times[end] == 1), own[-1]) for name, own in ends.items()}


def _ends(path: str) -> list[str]:
    steps = path.split("/") if path else []
    return ["/".join(steps[start:]) for start in reversed(range(len(steps)))]
