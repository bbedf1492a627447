"""STEP AP214 files in millimetres, with names and colours."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from OCP.APIHeaderSection import APIHeaderSection_MakeHeader
from OCP.BRepBuilderAPI import BRepBuilderAPI_Transform
from OCP.IFSelect import IFSelect_ReturnStatus
from OCP.Interface import Interface_Static
from OCP.Message import Message, Message_Gravity
from OCP.Quantity import Quantity_Color, Quantity_TypeOfColor
from OCP.STEPCAFControl import STEPCAFControl_Controller, STEPCAFControl_Writer
from OCP.TCollection import TCollection_ExtendedString, TCollection_HAsciiString
from OCP.TDataStd import TDataStd_Name
from OCP.TDF import TDF_Label
from OCP.TDocStd import TDocStd_Document
from OCP.TopLoc import TopLoc_Location
from OCP.XCAFDoc import XCAFDoc_ColorType, XCAFDoc_DocumentTool

from geomgen.errors import GeomgenError
from geomgen.export.names import ascii_name, product_name
from geomgen.solids.assembly import Assembly, Part

_METRES_PER_UNIT = 0.001
_SETTINGS = {
    "write.step.assembly": "Auto",
    "write.step.schema": "AP214IS",
    "write.step.unit": "MM",
    "xstep.cascade.unit": "MM",
}


def write_assembly(
    assembly: Assembly, name: str, path: Path, angle: float = 0.0, obstacles: bool = False
) -> None:
    """One level of instances under the product `name`, posed at a shaft angle. Copies share a product."""
    document = _document()
    shapes = XCAFDoc_DocumentTool.ShapeTool_s(document.Main())
    root = _named(shapes.NewShape(), ascii_name(name))
    products: dict[Part, TDF_Label] = {}
    taken: set[str] = set()
    for instance in sorted(assembly.instances, key=lambda instance: instance.obstacle):
        if instance.obstacle and not obstacles:
            continue
        if instance.part not in products:
            product = _unused(product_name(name, instance.part.name), taken)
            products[instance.part] = _add(document, instance.part, product)
        location = assembly.location(instance, angle) if angle else instance.location
        _named(
            shapes.AddComponent(root, products[instance.part], location.wrapped), ascii_name(instance.name)
        )
    shapes.UpdateAssemblies()
    _write(document, ascii_name(name), path)


def write_part(part: Part, name: str, path: Path) -> None:
    """A part in its own frame, as the same product that it is in the assembly of the design `name`."""
    document = _document()
    product = product_name(name, part.name)
    _add(document, part, product)
    _write(document, product, path)


@contextmanager
def quiet_kernel() -> Iterator[None]:
    """Keep the kernel's statistics off standard output."""
    levels = [(printer, printer.GetTraceLevel()) for printer in Message.DefaultMessenger_s().Printers()]
    for printer, _ in levels:
        printer.SetTraceLevel(Message_Gravity.Message_Fail)
    try:
        yield
    finally:
        for printer, level in levels:
            printer.SetTraceLevel(level)


def _document() -> TDocStd_Document:
    document = TDocStd_Document(TCollection_ExtendedString("XmlXCAF"))
    XCAFDoc_DocumentTool.SetLengthUnit_s(document, _METRES_PER_UNIT)
    return document


def _unused(name: str, taken: set[str]) -> str:
    """The name, numbered if another product has it: an obstacle may be named like a part."""
    candidate = name
    number = 1
    while candidate.casefold() in taken:
        number += 1
        candidate = f"{name}_{number}"
    taken.add(candidate.casefold())
    return candidate


def _named(label: TDF_Label, name: str) -> TDF_Label:
    TDataStd_Name.Set_s(label, TCollection_ExtendedString(name))
    return label


def _add(document: TDocStd_Document, part: Part, product: str) -> TDF_Label:
    # A shape that carries a location would be written as an assembly of one, so move its geometry instead.
    shape = part.solid.wrapped
    transform = shape.Location().Transformation()
    placed = BRepBuilderAPI_Transform(shape.Located(TopLoc_Location()), transform, True).Shape()
    label = XCAFDoc_DocumentTool.ShapeTool_s(document.Main()).AddShape(placed, False, False)
    colour = Quantity_Color(*part.colour, Quantity_TypeOfColor.Quantity_TOC_sRGB)
    XCAFDoc_DocumentTool.ColorTool_s(document.Main()).SetColor(
        label, colour, XCAFDoc_ColorType.XCAFDoc_ColorSurf
    )
    return _named(label, product)


def _write(document: TDocStd_Document, title: str, path: Path) -> None:
    STEPCAFControl_Controller.Init_s()
    for setting, value in _SETTINGS.items():  # they belong to the process, so anyone may have changed them
        Interface_Static.SetCVal_s(setting, value)
    writer = STEPCAFControl_Writer()
    stream = io.BytesIO()
    with quiet_kernel():
        if writer.Transfer(document):
            header = APIHeaderSection_MakeHeader(writer.ChangeWriter().Model())
            header.SetName(TCollection_HAsciiString(title))
            header.SetOriginatingSystem(TCollection_HAsciiString("geomgen"))
            if writer.WriteStream(stream) == IFSelect_ReturnStatus.IFSelect_RetDone:
                Path(path).write_bytes(stream.getvalue())
                return
    raise GeomgenError(f"The CAD kernel could not write {title!r} as STEP.")
