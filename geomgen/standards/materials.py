"""Materials by key. Densities are typical values, for the masses in a bill of materials."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Material:
    designation: str
    density: float  # g/cm³

    def mass(self, volume: float) -> float:
        """The mass in grams of a volume in mm³."""
        return self.density * volume / 1000


MATERIALS = {
    "structural_steel": Material("Steel S235JR, EN 10025-2", 7.85),
    "carbon_steel": Material("Steel C45, ISO 683-1", 7.85),
    "alloy_steel": Material("Steel 42CrMo4, ISO 683-2", 7.85),
    "case_hardening_steel": Material("Steel 16MnCr5, ISO 683-3", 7.85),
    "bearing_steel": Material("Steel 100Cr6, ISO 683-17", 7.81),
    "tool_steel": Material("Tool steel 90MnCrV8, ISO 4957", 7.85),
    "needle_steel": Material("Tool steel C105U, ISO 4957", 7.85),
    "spring_steel": Material("Spring steel C75S, EN 10132", 7.85),
    "spring_wire": Material("Spring wire DH, EN 10270-1", 7.85),
    "soft_magnetic_steel": Material("Steel C10E, annealed, ISO 683-3", 7.86),
    "fastener_steel": Material("Steel, ISO 898", 7.85),
    "stainless_steel": Material("Stainless steel X5CrNi18-10, EN 10088", 7.9),
    "cast_iron": Material("Cast iron EN-GJL-250, EN 1561", 7.2),
    "bronze": Material("Bronze CuSn8, EN 12163", 8.8),
    "sintered_bronze": Material("Sintered bronze, filled with oil", 6.6),
    "lined_steel": Material("Steel lined with bronze and PTFE", 7.4),
    "brass": Material("Brass CuZn39Pb3, EN 12164", 8.47),
    "aluminium": Material("Aluminium EN AW-6082 T6, EN 755", 2.7),
    "ndfeb": Material("Sintered NdFeB", 7.5),
    "pom": Material("Acetal POM-C", 1.41),
    "polyurethane": Material("Cast polyurethane", 1.2),
}
