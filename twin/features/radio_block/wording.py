"""The wording that an area starts with. Any other language comes from its catalogue, through the journal.

The Spanish must stay here as it is: a journal that says only `"language": "es"` is replayed with it.
"""

from twin.features.radio_block.events import Template

_WARRANT = {
    "warrant": (
        "Warrant {warrant}. Train {train} may proceed from {origin} to {limit}, and no further. {cautions}",
        "Bloqueo {warrant}. El tren {train} puede circular desde {origin} hasta {limit}, sin rebasar. {cautions}",
    ),
    "signal": ("signal {signal} ({place})", "la señal {signal} ({place})"),
    "track_end": ("track end {end} ({place})", "el extremo de vía {end} ({place})"),
    "via": ("Run by way of {blocks}.", "Circule por {blocks}."),
    "change_ends": ("Change ends first.", "Cambie antes de cabina."),
    "replaces": ("This replaces warrant {warrant}.", "Sustituye al bloqueo {warrant}."),
    "unknown_blocks": (
        "Detection is out in {blocks}: be ready to stop short of any obstruction.",
        "Sin detección en los cantones {blocks}: circule en condiciones de parar ante cualquier obstáculo.",
    ),
    "undetected_switches": (
        "Stop and check these switches on the ground before passing them: {switches}.",
        "Pare y compruebe sobre el terreno estas agujas antes de pasarlas: {switches}.",
    ),
    "on_sight_train": (
        "Run on sight in {blocks}: train {trains} is standing there.",
        "Marcha a la vista en {blocks}: allí está detenido el tren {trains}.",
    ),
    "on_sight_occupancy": (
        "Run on sight in {blocks}, which shows occupied with no known train.",
        "Marcha a la vista en {blocks}, que figura ocupado sin tren conocido.",
    ),
    "ask_read_back": (
        "Train {train}, read back warrant {warrant}: your train and your limit.",
        "Tren {train}, colacione el bloqueo {warrant}: su tren y su límite.",
    ),
    "in_force": (
        "Train {train}, correct. Warrant {warrant} is in force to {limit}.",
        "Tren {train}, conforme. El bloqueo {warrant} queda en vigor hasta {limit}.",
    ),
    "cancel": (
        "Train {train}, warrant {warrant} is cancelled. Stop, and tell me where you stand.",
        "Tren {train}, el bloqueo {warrant} queda anulado. Pare y dígame dónde se encuentra.",
    ),
}
_NOTICES = {
    "stop": (
        ("Stop", "Train {train}: STOP NOW. Do not move until the dispatcher tells you to."),
        ("Alto", "Tren {train}: PARE DE INMEDIATO. No se mueva hasta que se lo ordene el puesto de mando."),
    ),
    "resume": (
        ("Lift the stop", "Train {train}: the stop order is lifted. Move only as far as you are authorised."),
        ("Levantar el alto", "Tren {train}: se levanta la orden de alto. Circule solo hasta donde esté autorizado."),
    ),
    "speed_restriction": (
        ("Speed restriction", "Train {train}: do not exceed {speed} km/h between {from} and {to}."),
        ("Limitación de velocidad", "Tren {train}: no exceda de {speed} km/h entre {from} y {to}."),
    ),
    "on_sight": (
        ("Run on sight", "Train {train}: run on sight between {from} and {to}. Reason: {reason}."),
        ("Marcha a la vista", "Tren {train}: marcha a la vista entre {from} y {to}. Motivo: {reason}."),
    ),
    "level_crossing": (
        ("Level crossing failed", "Train {train}: stop before the level crossing at {place}. It is not protected."),
        ("Paso a nivel sin protección", "Tren {train}: pare ante el paso a nivel de {place}. Está sin protección."),
    ),
    "information": (
        ("Information", "Train {train}, for information only: {message}"),
        ("Información", "Tren {train}, solo a título informativo: {message}"),
    ),
}
# Words that go into a template's blanks, and the one that a driver reads back before the limit.
TERMS: dict[str, dict[str, str]] = {
    "en": {"km": "km", "normal": "normal", "reverse": "reverse", "limit": "limit"},
    "es": {"km": "PK", "normal": "normal", "reverse": "invertida", "limit": "límite"},
}

BUILT_IN = tuple(
    template
    for index, language in enumerate(("en", "es"))
    for template in (
        *(Template("warrant", name, language, texts[index]) for name, texts in _WARRANT.items()),
        *(Template("notice", name, language, both[index][1], both[index][0]) for name, both in _NOTICES.items()),
    )
)


ENGLISH = tuple(template for template in BUILT_IN if template.language == "en")
