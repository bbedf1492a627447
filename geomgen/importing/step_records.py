"""The numbered records of a STEP file and the references between them, read without the kernel."""

import math
import re
from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from geomgen.importing.step_text import damaged, unescaped

MOST_BRACKETS = 40
"""How deep a record's brackets may nest. A spline surface needs four; thousands crash the kernel."""

LONGEST_CHAIN = 100
"""How many references may follow one another. From a product to a point there are about fifteen."""

_MOST_DIGITS = 9  # the kernel keeps a record's number in 32 bits
_MOST_KINDS = 50  # in one record; a rational spline has seven
_RECORD = re.compile(rb";\s*+#\d++\s*+=\s*+(\w*+)")
_KIND = re.compile(rb"[()]\s*+([A-Za-z_]\w*+)\s*+(?=\()")
_REFERENCE = re.compile(rb"#(\d+)")
_FIGURE = re.compile(rb"[-+]?\d+\.?\d*(?:[Ee][-+]?\d+)?")
_PUNCTUATION = re.compile(rb"[(),]")

# The standard allows short names. These are the ones that the checks on size and on links must not miss.
_SHORT_NAMES = {
    "APDCRF": "APPLIED_DOCUMENT_REFERENCE",
    "MPPITM": "MAPPED_ITEM",
    "NAUO": "NEXT_ASSEMBLY_USAGE_OCCURRENCE",
    "PDWAD": "PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS",
}

Mask = NDArray[np.bool_]


class Records:
    """An index of text from `plain_text`. A record is known by its number, and 0 stands for none."""

    def __init__(self, text: bytes, path: Path) -> None:
        self._text = text
        characters = np.frombuffer(text, np.uint8)
        ends = np.flatnonzero(characters == ord(";"))
        _check_brackets(characters, ends, path)
        marks = np.flatnonzero(characters == ord("#"))
        numbers = _numbers_after(characters, marks, path)
        statement = np.searchsorted(ends, marks)
        defines = np.diff(statement, prepend=-1) > 0  # the first number in a statement is the record's own
        first_kinds = _RECORD.findall(text)
        if not len(first_kinds) == defines.sum() == text.count(b"="):
            raise damaged(path, "its text could not be parsed")
        self._numbers = numbers[defines]
        self._starts = marks[defines]
        self._ends = ends[statement[defines]]
        self._rows = dict(zip(self._numbers.tolist(), range(len(first_kinds)), strict=True))
        if len(self._rows) < len(first_kinds):
            raise damaged(path, "two records have the same number")
        # One entry for each reference: the row that holds it, and the row that it names or -1.
        self._holder = np.cumsum(defines)[~defines] - 1
        self._target = np.array([self._rows.get(number, -1) for number in numbers[~defines].tolist()], int)
        self._by_kind: dict[str, list[int]] = {}
        grouped: dict[bytes, list[int]] = {}
        for number, kind in zip(self._rows, first_kinds, strict=True):
            grouped.setdefault(kind, []).append(number)
        for number in grouped.pop(b"", []):
            if len(kinds := self.kinds(number)) > _MOST_KINDS:
                raise damaged(path, f"record #{number} is of {len(kinds)} kinds at once")
            for name in kinds:
                self._by_kind.setdefault(name, []).append(number)
        for kind, members in grouped.items():
            self._by_kind.setdefault(_long_name(kind), []).extend(members)

    def __contains__(self, number: int) -> bool:
        return number in self._rows

    def __len__(self) -> int:
        return len(self._rows)

    def of_kind(self, pattern: str) -> list[int]:
        """The records of the kinds that fit a regular expression, in the order of the file."""
        kinds = [kind for kind in self._by_kind if re.fullmatch(pattern, kind)]
        return sorted(
            {number for kind in kinds for number in self._by_kind[kind]}, key=self._rows.__getitem__
        )

    def content(self, number: int) -> bytes:
        """What stands between a record's = and its ;."""
        if number not in self._rows:
            return b""
        row = self._rows[number]
        return self._text[self._starts[row] : self._ends[row]].partition(b"=")[2].strip()

    def kinds(self, number: int) -> list[str]:
        """A record's kind; or its several kinds, if it is written as (A(...) B(...))."""
        content = self.content(number)
        if content.startswith(b"("):
            return [_long_name(kind) for kind in _KIND.findall(content)]
        return [_long_name(content.partition(b"(")[0].strip())] if content else []

    def is_a(self, number: int, pattern: str) -> bool:
        return any(re.fullmatch(pattern, kind) for kind in self.kinds(number))

    def field(self, number: int, index: int, kind: str = "") -> bytes:
        """One of a record's fields, or b"". In a record of several kinds, `kind` says whose field."""
        content = self.content(number)
        start = content.find(b"(") + 1
        if content.startswith(b"("):
            own = [found for found in _KIND.finditer(content) if _long_name(found[1]) == kind]
            if not own:
                return b""
            start = own[0].end() + 1
        depth = 0
        for mark in _PUNCTUATION.finditer(content, start):
            if depth == 0 and mark[0] != b"(":
                if index == 0:
                    return content[start : mark.start()].strip()
                if mark[0] == b")":
                    break
                index -= 1
                start = mark.end()
            if mark[0] == b"(":
                depth += 1
            elif mark[0] == b")":
                depth -= 1
        return b""

    def text(self, number: int, index: int, kind: str = "") -> str:
        """The string in a field, or ""."""
        found = re.search(rb"'([^']*)'", self.field(number, index, kind))
        return unescaped(found[1]).strip() if found else ""

    def number(self, number: int, index: int, kind: str = "") -> float:
        """The first figure in a field, or NaN."""
        found = _FIGURE.search(self.field(number, index, kind))
        return float(found[0]) if found else math.nan

    def references(self, number: int, index: int | None = None, kind: str = "") -> list[int]:
        """The records that a field names, or that the whole record does."""
        source = self.content(number) if index is None else self.field(number, index, kind)
        return [int(digits) for digits in _REFERENCE.findall(source)]

    def reference(self, number: int, index: int, kind: str = "") -> int:
        return next(iter(self.references(number, index, kind)), 0)

    def at_position(self, position: int) -> int:
        """The number of the file's first, second ... record. The kernel counts them in this way."""
        return int(self._numbers[position - 1])

    def position(self, number: int) -> int:
        return self._rows[number] + 1

    def with_lost_references(self) -> set[int]:
        return set(self._numbers[self._holder[self._target < 0]].tolist())

    def with_few_commas(self, fewest: int) -> set[int]:
        """The records that have fewer commas than this, lists included."""
        commas = np.flatnonzero(np.frombuffer(self._text, np.uint8) == ord(","))
        counts = np.searchsorted(commas, self._ends) - np.searchsorted(commas, self._starts)
        return set(self._numbers[counts < fewest].tolist())

    def holders(self, numbers: Iterable[int]) -> set[int]:
        """The records that refer to any of these."""
        return set(self._numbers[self._holding(self._mask(numbers))].tolist())

    def endless(self, but: Iterable[int] = ()) -> set[int]:
        """The records from which references run in a circle or past LONGEST_CHAIN, avoiding `but`."""
        running = allowed = ~self._mask(but)
        for _ in range(LONGEST_CHAIN):
            if not (running := self._holding(running) & allowed).any():
                break
        return set(self._numbers[running].tolist())

    def resting_on(self, numbers: Iterable[int], but: Iterable[int] = ()) -> set[int]:
        """These records and all that lead to them, by ways that avoid the records `but`."""
        allowed = ~self._mask(but)
        reached = self._mask(numbers) & allowed
        for _ in range(LONGEST_CHAIN):
            if not (more := self._holding(reached) & allowed & ~reached).any():
                break
            reached |= more
        return set(self._numbers[reached].tolist())

    def needed_by(self, numbers: Iterable[int], but: Iterable[int] = ()) -> set[int]:
        """These records and all that they lead to, by ways that avoid the records `but`."""
        allowed = ~self._mask(but)
        reached = self._mask(numbers) & allowed
        for _ in range(LONGEST_CHAIN):
            more = np.zeros_like(reached)
            more[self._target[reached[self._holder] & (self._target >= 0)]] = True
            if not (more := more & allowed & ~reached).any():
                break
            reached |= more
        return set(self._numbers[reached].tolist())

    def edited(self, changes: Mapping[int, bytes]) -> bytes:
        """The text with new content for some records. Each keeps its number and its position."""
        pieces = []
        done = 0
        for number in sorted(changes, key=self._rows.__getitem__):
            row = self._rows[number]
            pieces += [self._text[done : self._starts[row]], b"#%d=%s" % (number, changes[number])]
            done = self._ends[row]
        return b"".join([*pieces, self._text[done:]])

    def _mask(self, numbers: Iterable[int]) -> Mask:
        mask = np.zeros(len(self._rows), bool)
        mask[[self._rows[number] for number in numbers if number in self._rows]] = True
        return mask

    def _holding(self, targets: Mask) -> Mask:
        """The rows that refer to any of the targets."""
        holders = np.zeros(len(targets), bool)
        holders[self._holder[targets[self._target] & (self._target >= 0)]] = True
        return holders


def _long_name(kind: bytes) -> str:
    name = kind.decode(errors="replace").upper()
    return _SHORT_NAMES.get(name, name)


def _check_brackets(characters: NDArray[np.uint8], ends: NDArray[np.intp], path: Path) -> None:
    brackets = np.flatnonzero((characters == ord("(")) | (characters == ord(")")))
    depths = np.concatenate([[0], np.cumsum(np.where(characters[brackets] == ord("("), 1, -1))])
    if depths.min() < 0 or (depths[np.searchsorted(brackets, ends)].any() and depths.max() <= MOST_BRACKETS):
        raise damaged(path, "its brackets do not pair up")
    if depths.max() > MOST_BRACKETS:
        raise damaged(path, f"it nests brackets {depths.max()} deep, over the limit of {MOST_BRACKETS}")


def _numbers_after(characters: NDArray[np.uint8], marks: NDArray[np.intp], path: Path) -> NDArray[np.int64]:
    """The whole number that follows each mark."""
    numbers = np.zeros(len(marks), np.int64)
    running = np.ones(len(marks), bool)
    for offset in range(1, 2 * _MOST_DIGITS):  # some programs pad the numbers with zeros
        digits = characters.take(marks + offset, mode="clip").astype(np.int64) - ord("0")
        running &= (digits >= 0) & (digits <= 9)
        if not running.any():
            break
        numbers = np.where(running, 10 * numbers + digits, numbers)
    if running.any() or numbers.max(initial=0) >= 2**31:
        raise damaged(path, "a record's number is too long")
    return numbers
