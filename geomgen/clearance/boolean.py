"""The kernel's common part of two solids. Run as a program, it answers requests on standard input.

A boolean of free-form faces can run for minutes or crash, and nothing in its process can stop it. So those
run in a process of their own, which imports nothing but the kernel.
"""

import io
import pickle
import sys
from contextlib import suppress
from typing import Any

from OCP.BinTools import BinTools
from OCP.Bnd import Bnd_Box
from OCP.BRepAlgoAPI import BRepAlgoAPI_Common
from OCP.BRepBndLib import BRepBndLib
from OCP.BRepGProp import BRepGProp
from OCP.GProp import GProp_GProps
from OCP.Message import Message
from OCP.TopAbs import TopAbs_SOLID
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS_Shape
from OCP.TopTools import TopTools_ListOfShape

Piece = tuple[float, tuple[float, ...], tuple[float, ...]]
"""A common solid's volume, and the low and high corners of the kernel's box round it."""


def common(first: Any, second: Any) -> list[Piece]:
    operation = BRepAlgoAPI_Common()
    for shape, give in ((first, operation.SetArguments), (second, operation.SetTools)):
        shapes = TopTools_ListOfShape()
        shapes.Append(shape)
        give(shapes)
    operation.SetNonDestructive(True)
    operation.SetToFillHistory(False)
    operation.SetRunParallel(True)
    operation.Build()
    if not operation.IsDone():
        return []
    pieces = []
    solids = TopExp_Explorer(operation.Shape(), TopAbs_SOLID)
    while solids.More():
        properties = GProp_GProps()
        box = Bnd_Box()
        BRepGProp.VolumeProperties_s(solids.Current(), properties)
        BRepBndLib.Add_s(solids.Current(), box, False)
        pieces.append((properties.Mass(), box.CornerMin().Coord(), box.CornerMax().Coord()))
        solids.Next()
    return pieces


def packed(shape: Any) -> bytes:
    stream = io.BytesIO()
    BinTools.Write_s(shape, stream)
    return stream.getvalue()


def _unpacked(data: bytes) -> Any:
    shape = TopoDS_Shape()
    BinTools.Read_s(shape, io.BytesIO(data))
    return shape


def _serve() -> None:
    Message.DefaultMessenger_s().ChangePrinters().Clear()
    with suppress(EOFError):
        while True:
            first, second = pickle.load(sys.stdin.buffer)
            pickle.dump(common(_unpacked(first), _unpacked(second)), sys.stdout.buffer)
            sys.stdout.buffer.flush()


if __name__ == "__main__":
    _serve()
