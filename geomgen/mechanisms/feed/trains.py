"""A part for each link of the advance, which all four mechanisms share, and of each one's lift."""

from collections.abc import Mapping
from dataclasses import dataclass

import cadquery as cq

from geomgen.joints import Skeleton
from geomgen.joints.masses import Span
from geomgen.kinematics.plane import unit, wrapped
from geomgen.mechanisms.feed.fitting import fork_of, grooves, slider_range
from geomgen.mechanisms.feed.inputs import FeedInputs
from geomgen.mechanisms.feed.outlines import Fork
from geomgen.mechanisms.feed.parts import cam, drive, links
from geomgen.mechanisms.feed.parts.bar import feed_bar
from geomgen.mechanisms.feed.parts.links import ADVANCE, LIFT, REGULATOR
from geomgen.mechanisms.feed.results import FeedSizing
from geomgen.solids import bought
from geomgen.solids.layout import Layout


@dataclass(frozen=True, eq=False)
class Trains:
    inputs: FeedInputs
    sizing: FeedSizing
    skeleton: Skeleton
    layers: Mapping[str, Span]
    layout: Layout

    def add(self) -> None:
        self._advance()
        lifts = {
            "M1": self._hinged_lift,
            "M2": self._fork_lift,
            "M3": self._guided_lift,
            "M4": self._table_lift,
        }
        add_lift = lifts[self.inputs.mechanism]
        add_lift()
        for joint, pin, place in drive.driven_pins(self.skeleton):
            self.layout.pin(joint, pin, place)

    def _shafts(self) -> None:
        """Each rock shaft is turned until its flat is under its rocker's set screw."""
        linkage = self.sizing.motion.linkage
        layout = self.layout
        front = max(
            self.layers[layer][1]
            for layer in ("lift_sheave", "lift_hub", "advance_hub")
            if layer in self.layers
        )
        lead = None if linkage.mechanism == "M4" else round(wrapped(linkage.lift.lift_phase), 2)
        layout.link(drive.main_shaft(self.skeleton, front, lead))
        angles = {
            "regulator_shaft": links.REGULATOR_SCREW_ANGLE,
            "advance_shaft": links.screw_angle(unit(-linkage.advance.advance_arm_angle)),
        }
        if linkage.mechanism != "M4":
            angles["lift_shaft"] = links.screw_angle(unit(-linkage.lift.lift_arm_angle))
        for name, shaft in drive.rock_shafts(self.skeleton).items():
            layout.link(shaft, name, cq.Location((0, 0, 0), (0, 0, 1), angles.get(name, 180) - 180))

    def _advance(self) -> None:
        linkage = self.sizing.motion.linkage
        skeleton = self.skeleton
        layout = self.layout
        advance = linkage.advance
        sections = self.sizing.sections
        self._shafts()
        layout.link(links.regulator(skeleton, advance, sections))
        layout.link(links.link(skeleton, "regulator_link", "l3–4", REGULATOR))
        layout.link(links.link(skeleton, "advance_link", "l3–5", ADVANCE))
        eye = advance.advance_rocker * unit(-advance.advance_arm_angle)
        layout.link(
            links.rocker(
                skeleton, "advance_rocker", eye, advance.advance_arm, ("l6–5", "l6–7"), ADVANCE, sections
            )
        )
        if linkage.mechanism == "M4":
            width, spigot = (
                round(self.layers[name][1] - self.layers[name][0], 6) for name in ("cam", "spigot")
            )
            layout.link(cam.feed_cam(linkage, grooves(linkage), sections, width, spigot))
            layout.link(links.lever(skeleton, "cam_follower", "", ADVANCE))
            layout.link(links.link(skeleton, "advance_rod", "l2–3", ADVANCE))
        else:
            layout.link(
                drive.eccentric(skeleton, "advance", advance.advance_eccentricity, sections.hub, ADVANCE)
            )
            layout.link(links.eccentric_rod(skeleton, "advance", "l2–3", ADVANCE))

    def _lift_eccentric(self) -> None:
        throw = self.sizing.motion.linkage.lift.lift_eccentricity
        self.layout.link(drive.eccentric(self.skeleton, "lift", throw, self.sizing.sections.hub, LIFT))

    def _bar(self, fork: Fork | None = None) -> None:
        mount = self.sizing.motion.linkage.mount
        face = mount.element_distance * unit(mount.element_angle - mount.face_angle)
        seat = face - 1j * self.sizing.element.element_height
        self.layout.link(
            feed_bar(self.skeleton, seat, self.sizing.guides.rails, self.inputs.mechanism != "M4", fork)
        )

    def _hinged_lift(self) -> None:
        lift = self.sizing.motion.linkage.lift
        skeleton = self.skeleton
        layout = self.layout
        eye = lift.lift_rocker * unit(-lift.lift_arm_angle)
        layout.link(
            links.rocker(
                skeleton, "lift_rocker", eye, lift.lift_arm, ("l10–9", "l10–11"), LIFT, self.sizing.sections
            )
        )
        layout.link(links.eccentric_rod(skeleton, "lift", "l8–9", LIFT))
        self._lift_eccentric()
        layout.link(links.link(skeleton, "lift_link", "l11–12", LIFT))
        self._bar()

    def _fork_lift(self) -> None:
        roller = self.skeleton["fork"]
        self._bar(fork_of(self.sizing.motion, roller.size))
        self.layout.link(bought.bearing(roller.bearing), "fork_roller")
        self._lift_eccentric()

    def _guided_lift(self) -> None:
        motion = self.sizing.motion
        skeleton = self.skeleton
        layout = self.layout
        travel = slider_range(motion.linkage, motion.sweep.posed)
        layout.link(links.guide_rocker(skeleton, motion.linkage.lift, travel, self.sizing.sections))
        layout.link(links.eccentric_rod(skeleton, "lift", "l8–9", LIFT))
        self._lift_eccentric()
        layout.link(links.slider_block(skeleton, skeleton["slot"]))
        self._bar()

    def _table_lift(self) -> None:
        motion = self.sizing.motion
        skeleton = self.skeleton
        layout = self.layout
        arm = links.parallel_arm(skeleton)
        roller = bought.bearing(motion.linkage.advance.roller)
        block = links.slider_block(skeleton, skeleton["slot_block_1"])
        level = motion.linkage.lift.guide_height - motion.linkage.advance.cam_radius
        layout.link(links.lift_table(skeleton, slider_range(motion.linkage, motion.sweep.posed), level))
        for part, names in (
            (arm, ("lower_arm", "upper_arm")),
            (roller, ("advance_roller", "lift_roller")),
            (block, ("slider_block_1", "slider_block_2")),
        ):
            for name in names:
                layout.link(part, name)
        self._bar()
        layout.link(links.link(skeleton, "drive_link", "l7–12", ADVANCE))
