"""Global constraints encoded by SLIDE (Bessiere, Hebrard, Hnich, Kiziltan and Walsh 2006)."""

from csplab.model.globals.encodings.automata import Regular, SoftRegular
from csplab.model.globals.encodings.comparison import Lex, NotAllEqual, Precedence, SetPrecedence
from csplab.model.globals.encodings.links import Domain, Element, LinkSetToBooleans
from csplab.model.globals.encodings.sequences import AmongSeq, Contiguity, Gsc, Stretch
from csplab.model.globals.slides import CardPath

__all__ = [
    "AmongSeq",
    "CardPath",
    "Contiguity",
    "Domain",
    "Element",
    "Gsc",
    "Lex",
    "LinkSetToBooleans",
    "NotAllEqual",
    "Precedence",
    "Regular",
    "SetPrecedence",
    "SoftRegular",
    "Stretch",
]
