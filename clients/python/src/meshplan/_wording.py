"""Spells the fields that the server's texts name as this package's keywords."""

import re
from collections.abc import Iterable
from typing import Any, get_args

from google.protobuf.message import Message

from ._options import AnyTask, Exporting, Importing, Looking
from ._requests import OFFER_FIELDS, PLANNING_FIELDS
from .v1.diagnostics_pb2 import Setting, Wording

# A keyword has the name of its field, unless it is listed here.
OTHER_NAMES = {
    "Elevation.crs": "terrain_crs",
    "Elevation.unit": "terrain_unit",
    "elevation": "terrain",
    "geojson.origin_latitude_deg": "origin",
    "options.columns": "column",
    "options.tables": "table",
    "options.units": "unit",
    "options.words": "word",
    "patterns": "pattern",
    "surveys": "survey",
    **{f"options.{field}": keyword for keyword, field in PLANNING_FIELDS.items()},
    **{f"offers.{field}": keyword for keyword, field in OFFER_FIELDS.items()},
}
METHODS = {"Import": "import_map", "Sight": "sight", "Solve": "solve", "SurveyOffers": "survey_offers"}
HEIGHT_UNITS = {"HEIGHT_UNIT_FEET": "ft", "HEIGHT_UNIT_METRES": "m"}
TYPES: dict[str, Any] = {
    keyword: kind
    for options in (AnyTask, Exporting, Importing, Looking)
    for keyword, kind in options.__annotations__.items()
}


def with_keywords(text: str, wording: Wording) -> str:
    """A text that names no setting has an empty wording, and so has any text of an older server."""
    return "".join(clause.words + _together(clause.settings) for clause in wording.clauses) or text


def respell(message: Message, *names: str) -> None:
    """Rewrites these fields of `message`, each by the wording that stands beside it."""
    for name in names:
        texts, wording = getattr(message, name), getattr(message, f"{name}_wording")
        if isinstance(texts, str):
            if wording.clauses:
                setattr(message, name, with_keywords(texts, wording))
        elif wording:
            texts[:] = map(with_keywords, list(texts), wording)


def _together(settings: Iterable[Setting]) -> str:
    """A keyword can be given only once, so all its entries go into one dictionary."""
    entries: dict[str, dict[str, str]] = {}
    others = []
    for setting in settings:
        if setting.HasField("name"):
            entries.setdefault(_keyword_of(setting.field), {})[setting.name] = setting.text
        else:
            others.append(_as_keyword(setting))
    return ", ".join([*(f"{keyword}={meanings!r}" for keyword, meanings in entries.items()), *others])


def _keyword_of(field: str) -> str:
    return OTHER_NAMES.get(field, field.rpartition(".")[2])


def _as_keyword(setting: Setting) -> str:
    if setting.field in METHODS:
        return f"{METHODS[setting.field]}({repr(setting.text) if setting.text else ''})"
    keyword = _keyword_of(setting.field)
    match setting.WhichOneof("value"):
        case "text":
            return f"{keyword}={setting.text!r}"
        case "number":
            return f"{keyword}={setting.number}"
        case "choice":
            return f"{keyword}={_word_for(setting.choice, keyword)!r}"
    return f"{keyword}=True" if TYPES.get(keyword) is bool else keyword


def _word_for(choice: str, keyword: str) -> str:
    """PRESET_WIFI_2_4 is the keyword's "wifi-2.4"."""
    words = {f"{keyword}_{re.sub('[-.]', '_', word)}".upper(): str(word) for word in get_args(TYPES.get(keyword))}
    return (words | HEIGHT_UNITS).get(choice, choice)
