"""A simulated railway: true trains, the equipment that reports on them, faults, and checks of the twin's promises."""

from twin.simulator.world.fleet import equip

__all__ = ["equip"]
