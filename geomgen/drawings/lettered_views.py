"""A sheet's views at a scale, with the letters that lead from one to another."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from itertools import product

from geomgen.dimensioning.body import unit
from geomgen.drawings.annotation import Panel, annotated
from geomgen.drawings.details import Enlargement
from geomgen.drawings.layout import Views
from geomgen.drawings.pointers import pointer_options
from geomgen.drawings.sheet import Block
from geomgen.drawings.tables import captioned, scale_text

_LETTERS = "ABCDEFGHJKLMNPRSTUVW"  # without those that read as figures or as axes


@dataclass(frozen=True)
class LetteredViews:
    projected: Sequence[Panel]  # the main view, the one below it and the one beside it
    shown: Sequence[Panel]  # those of them that are needed
    auxiliary: Sequence[Panel] = ()
    cuts: Sequence[Panel] = ()
    details: Sequence[Enlargement] = ()
    others: Sequence[Panel] = ()  # which have captions already
    datums: Collection[str] = ()

    def at(self, scale: float) -> Views:
        """Raises CrowdedError if a view has no room for its dimensions."""
        letters = (a + b for a, b in product(("", *_LETTERS), _LETTERS) if a + b not in self.datums)
        free = [*self.auxiliary, *self.cuts, *self.others]
        drawn = {each: replace(each, circles=[], traces=[]) for each in (*self.shown, *free)}
        pointers = []
        for panel, letter in zip(self.auxiliary, letters, strict=False):
            drawn[panel].caption = f"View {letter}"
            parent = self._seeing_edge_of(panel)
            pointers.append((parent, letter, unit(parent.view.flat(-panel.view.frame[2]))))
        for panel, letter in zip(self.cuts, letters, strict=False):
            assert panel.plane is not None
            drawn[panel].caption = f"{letter}–{letter}"
            parent = self._seeing_edge_of(panel)
            sight = unit(parent.view.flat(-panel.view.frame[2]))
            drawn[parent].traces.append((letter, parent.view.flat(panel.plane), sight))
        enlarged: list[Block] = []
        for detail in self.details:
            if own := detail.scale_beside(scale):
                letter = next(letters)
                parent = drawn[detail.parent]
                parent.circles.append((letter, detail.window))
                parent.measures = [each for each in parent.measures if each not in detail.measures]
                block = annotated(detail.panel(), own).block(own if detail.measures else None)
                enlarged.append(captioned(block, f"{letter} ({scale_text(own)})"))
        canvases = {panel: annotated(lettered, scale) for panel, lettered in drawn.items()}
        for parent, letter, sight in pointers:
            canvases[parent].place(pointer_options(canvases[parent], letter, sight))
        blocks = {panel: captioned(each.block(), drawn[panel].caption) for panel, each in canvases.items()}
        main, below, beside = self.projected
        return Views(
            blocks[main], blocks.get(below), blocks.get(beside), [*(blocks[p] for p in free), *enlarged]
        )

    def _seeing_edge_of(self, panel: Panel) -> Panel:
        """The first of the views that looks most nearly along a panel's plane."""
        return min(self.shown, key=lambda each: round(abs(each.view.frame[2] @ panel.view.frame[2]), 3))
