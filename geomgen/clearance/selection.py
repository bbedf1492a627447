"""Which parts of an assembly are checked: those that were asked for, and that can be meshed."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from geomgen.clearance.bodies import MeshedBody, Product
from geomgen.clearance.mesh import CannotMesh
from geomgen.clearance.rules import Rules
from geomgen.clearance.threads import threads
from geomgen.design.inputs import shown, suggestion
from geomgen.errors import GeomgenError
from geomgen.paths import matches
from geomgen.progress import Progress
from geomgen.solids.assembly import Assembly, Part
from geomgen.unchecked import Unchecked

Products = dict[Part, Product | str]
"""Each part's mesh, or why it has none."""

PairFilter = Callable[[str, str], bool]


def every_pair(first: str, second: str) -> bool:
    return True


@dataclass(frozen=True)
class Selection:
    bodies: list[MeshedBody]
    wanted: set[str]  # a pair is checked if it has one of these
    unchecked: list[Unchecked]
    notes: list[str]

    def includes(self, first: MeshedBody, second: MeshedBody) -> bool:
        if first.instance.obstacle and second.instance.obstacle:
            return False
        return first.name in self.wanted or second.name in self.wanted


def select(assembly: Assembly, rules: Rules, progress: Progress, products: Products) -> Selection:
    """The parts that `products` lacks are meshed, and added to it."""
    everything = [(one.name, one.path) for one in assembly.instances]
    everything += [(entry.name, entry.name) for entry in assembly.unchecked]
    ignored = _matching(rules.ignore, everything, "--ignore")
    wanted = _matching(rules.only, everything, "--only") if rules.only else {name for name, _ in everything}
    if not wanted - ignored:
        raise GeomgenError("--ignore leaves out every part that would be checked.")
    instances = [one for one in assembly.instances if one.name not in ignored]
    unchecked = [entry for entry in assembly.unchecked if entry.name not in ignored]
    parts = [part for part in dict.fromkeys(one.part for one in instances) if part not in products]
    with threads() as (pool, _):
        progress("Meshing", 0, len(parts))
        for done, product in enumerate(pool.map(product_or_fault, parts)):
            progress("Meshing", done, len(parts))
            products[parts[done]] = product
    bodies = []
    for one in instances:
        product = products[one.part]
        if isinstance(product, Product):
            bodies.append(MeshedBody(one, product, assembly.motion[one.name]))
        else:
            unchecked.append(Unchecked(one.name, f"It was not checked: {product}"))
    notes = []
    if ignored:
        notes.append(f"--ignore left out {len(ignored)} of {len(everything)} parts.")
    if rules.only:
        notes.append(
            f"Only the pairs with one of {len(wanted - ignored)} of {len(everything)} parts were checked."
        )
    return Selection(bodies, wanted, unchecked, notes)


def product_or_fault(part: Part) -> Product | str:
    try:
        return Product(part)
    except CannotMesh as error:
        return str(error)
    except (MemoryError, ImportError):
        raise
    except Exception as error:  # the kernel's exceptions share no base class
        return f"the kernel could not mesh it ({error!r})."


def _matching(patterns: Sequence[str], parts: list[tuple[str, str]], option: str) -> set[str]:
    """A pattern that fits nothing is refused: a slip in it would otherwise check the wrong parts."""
    found: set[str] = set()
    for pattern in patterns:
        fitting = {name for name, path in parts if matches(pattern, name, path)}
        if not fitting:
            hint = suggestion(pattern, [name for name, _ in parts])
            raise GeomgenError(f"{option} {shown(pattern)} fits no part. {hint}")
        found |= fitting
    return found
