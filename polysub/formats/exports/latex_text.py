"""A user's text in LaTeX: printed as it is, never obeyed, and never a reason for pdflatex to stop."""

import unicodedata

# A character that is not known to be safe is set if this LaTeX has it, and otherwise shown by its code.
CHARACTER = r"\polysubchar"
CHARACTER_DEFINITION = (
    rf"\providecommand{{{CHARACTER}}}[2]{{\ifdefined\Umathcode#1\else\ifcsname u8:\detokenize{{#1}}\endcsname"
    r"#1\else\texttt{[U+#2]}\fi\fi}"
)

_ASCII = {
    **{mark: "\\" + mark for mark in "#$%&_{}"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "`": r"\textasciigrave{}",
    "'": r"\textquotesingle{}",
    "-": "-{}",  # two would make a dash
}


def _commands(pairs: str) -> dict[str, str]:
    """Each word is a character, and then the name of its command."""
    return {word[0]: "\\" + word[1:] for word in pairs.split()}


_MATH = {
    **_commands(
        "αalpha βbeta γgamma δdelta εvarepsilon ϵepsilon ζzeta ηeta θtheta ϑvartheta ιiota κkappa λlambda μmu"
        " νnu ξxi πpi ρrho σsigma ςvarsigma τtau υupsilon φvarphi ϕphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta"
        " ΛLambda ΞXi ΠPi ΣSigma ΥUpsilon ΦPhi ΨPsi ΩOmega ≥geq ≤leq ≠neq ≈approx ≡equiv ∼sim ∞infty"
        " ∅emptyset ∈in ∉notin ⊂subset ⊃supset ⊆subseteq ⊇supseteq ∪cup ∩cap ∧wedge ∨vee ∀forall ∃exists"
        " ∑sum ∏prod √surd ∂partial ⊕oplus ⊗otimes ⋅cdot ∘circ ⇒Rightarrow ↔leftrightarrow ♮natural ℓell"
    ),
    **{greek: rf"\mathrm{{{latin}}}" for greek, latin in zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧ", "ABEZHIKMNOPTX", strict=True)},
    **{digit: f"{{}}_{n}" for n, digit in enumerate("₀₁₂₃₄₅₆₇₈₉")},
    **{digit: f"{{}}^{n}" for n, digit in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
    "ο": "o",
    "−": "-",
    "′": "{}'",
}
# LaTeX knows these, but its default font encoding lacks them.
_T1 = _commands(
    "«guillemotleft »guillemotright ‹guilsinglleft ›guilsinglright ‚quotesinglbase „quotedblbase ÐDH ðdh ÞTH"
    " þth ĐDJ đdj ŊNG ŋng ˛k{} Ąk{A} ąk{a} Ęk{E} ęk{e} Įk{I} įk{i} Ųk{U} ųk{u} Ǫk{O} ǫk{o}"
)
_ESCAPES = {
    **_ASCII,
    **{character: f"${command}$" for character, command in _MATH.items()},
    **{character: rf"{{\fontencoding{{T1}}\selectfont{command}}}" for character, command in _T1.items()},
}


def escaped(text: str) -> str:
    """Text whose ASCII marks LaTeX prints as they are, and never obeys."""
    return text.translate(str.maketrans(_ASCII))


def typeset(text: str) -> str:
    """``escaped``, for any characters. If the result holds ``CHARACTER``, it needs ``CHARACTER_DEFINITION``.

    >>> print(typeset("α ≥ 5% crêpe 梨"))
    $\\alpha$ $\\geq$ 5\\% crêpe \\polysubchar{梨}{68A8}
    """
    return "".join(
        _ESCAPES.get(character)
        or (character if character <= "ÿ" else f"{CHARACTER}{{{character}}}{{{ord(character):04X}}}")
        for character in unicodedata.normalize("NFC", text)
    )
