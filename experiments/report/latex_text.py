"""Any text as ASCII that LaTeX typesets without a package."""

import unicodedata
import warnings

from csplab.experiments.figures.text import has_maths

_IN_MATHS = """± pm ∞ infty ∃ exists ∀ forall ⟨ langle ⟩ rangle ⊕ oplus ⊗ otimes ≤ leq ≥ geq ≠ neq
≈ approx ≡ equiv × times ÷ div · cdot → rightarrow ← leftarrow ↔ leftrightarrow ⇒ Rightarrow
∈ in ∉ notin ⊆ subseteq ⊂ subset ∪ cup ∩ cap ∧ wedge ∨ vee ¬ neg ∅ emptyset √ surd ∑ sum µ mu
λ lambda Λ Lambda ς varsigma""".split()  # noqa: SIM905
_GREEK = """alpha beta gamma delta epsilon zeta eta theta iota kappa mu nu xi pi rho sigma tau
upsilon phi chi psi omega Gamma Delta Theta Xi Pi Sigma Upsilon Phi Psi Omega""".split()  # noqa: SIM905
_LETTERS = {"ß": "ss", "æ": "ae", "Æ": "AE", "œ": "oe", "ø": "o", "Ø": "O", "ł": "l", "Ł": "L"}
_CHARACTERS = {
    **{each: f"\\{each}" for each in "&%$#_{}"},
    **{each: f"{{{each}}}" for each in "[]*`"},  # these would join what comes before them
    **{sign: f"$\\{name}$" for sign, name in zip(_IN_MATHS[::2], _IN_MATHS[1::2], strict=True)},
    **{
        unicodedata.lookup(f"greek {'small' if x.islower() else 'capital'} letter {x}"): f"$\\{x}$"
        for x in _GREEK
    },
    **dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True)),
    **{sign: f"$^{digit}$" for digit, sign in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
    **{sign: f"$_{digit}$" for digit, sign in enumerate("₀₁₂₃₄₅₆₇₈₉")},
    **{sign: f"\\{name}{{}}" for sign, name in _LETTERS.items()},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "|": r"\textbar{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "…": r"\dots{}",
    "−": "$-$",
    "–": r"\textendash{}",
    "—": r"\textemdash{}",
    "’": "'",
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)


def _character(sign: str) -> str:
    if sign in _CHARACTERS or sign.isascii() or sign.isspace():
        return _CHARACTERS.get(sign, sign if sign.isascii() and sign.isprintable() else " ")
    letter, *marks = list(unicodedata.normalize("NFD", sign))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    warnings.warn(
        "a table has characters that pdfLaTeX shows as ?: use LuaLaTeX or XeLaTeX, with a font "
        "that has them",
        stacklevel=1,
    )
    return f'\\ifdefined\\Uchar\\symbol{{"{ord(sign):X}}}\\else?\\fi{{}}'


def escaped(text: str) -> str:
    r"""
    >>> print(escaped("α ≥ 50% of Čepek's"))
    $\alpha$ $\geq$ 50\% of \v{C}epek's
    """
    signs = unicodedata.normalize("NFC", text)
    return "".join(map(_character, signs)).replace("--", "-{}-").replace("$$", "${}$")


def _formula(text: str) -> str:
    signs = (each if each.isascii() else f"\\mbox{{{_character(each)}}}" for each in text)
    return "$" + "".join(f"\\{each}" if each in "%&#" else each for each in signs) + "$"


def label(text: str, name: str = "") -> str:
    """A label's formulas stay, once Matplotlib has found that they are only maths."""
    if text == name or not has_maths(text):
        return escaped(text)
    pieces = enumerate(text.split("$"))
    return "".join(_formula(each) if i % 2 else escaped(each) for i, each in pieces if each)
