"""What the admin says about each template, and the made-up values of its preview."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from twin.features.radio_block.events import Template
from twin.features.radio_block.templates import WARRANT_BLANKS, blanks, fill

PARTS = {
    "warrant": gettext_lazy("The warrant itself"),
    "signal": gettext_lazy("A limit that is a signal or stop board"),
    "track_end": gettext_lazy("A limit that is a border or buffer stop"),
    "via": gettext_lazy("Caution: which way to go"),
    "change_ends": gettext_lazy("Caution: change ends"),
    "replaces": gettext_lazy("Caution: replaces an earlier warrant"),
    "unknown_blocks": gettext_lazy("Caution: detection is out"),
    "undetected_switches": gettext_lazy("Caution: switches not detected"),
    "on_sight_train": gettext_lazy("Caution: on sight towards a train"),
    "on_sight_occupancy": gettext_lazy("Caution: on sight into an unexplained occupancy"),
    "ask_read_back": gettext_lazy("Asking for the read-back"),
    "in_force": gettext_lazy("After a correct read-back"),
    "cancel": gettext_lazy("Cancelling"),
}
_EXAMPLES = {
    "warrant": "W12",
    "notice": "N7",
    "train": "901",
    "trains": "902",
    "origin": "Alba, km 3+200",
    "place": "Brena, km 12+400",
    "signal": "S4",
    "end": "main:end",
    "blocks": "B3, B4",
    "switches": "P2 normal",
}


def help_for(kind: str, name: str) -> str:
    if kind == "warrant":
        required, optional = WARRANT_BLANKS[name]
        lists = ((_("Must include {blanks}."), required), (_("May include {blanks}."), optional))
        sentences = [
            words.format(blanks=", ".join(f"{{{blank}}}" for blank in names)) for words, names in lists if names
        ]
        return " ".join(sentences) or _("No blanks.")
    others = _("No other blanks.") if name == "stop" else _("The dispatcher fills in any other blank, such as {speed}.")
    return _("Must include {train}. May include {notice}, its number.") + f" {others}"


def preview(template: Template, parts: dict[str, str]) -> str:
    """`parts` is the wording of a warrant's parts in the same language. All must be free of problems."""
    if template.kind == "notice":
        values = {name: f"‹{name}›" for name in blanks(template.text)}
        return fill(template.text, values | {name: _EXAMPLES[name] for name in ("train", "notice")})
    inner = {"limit": fill(parts["signal"], _EXAMPLES), "cautions": fill(parts["unknown_blocks"], _EXAMPLES)}
    return fill(template.text, _EXAMPLES | inner)
