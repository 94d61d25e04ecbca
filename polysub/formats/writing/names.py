"""The names of goods that a file in XML cannot hold."""

from polysub.errors import InputError, shown


def refuse_non_characters(names: tuple[str, ...] | None) -> None:
    """Refuse the two code points that a name may hold but XML, and so xlsx, SVG and GraphML, may not."""
    for name in names or ():
        if "\ufffe" in name or "\uffff" in name:
            raise InputError(f"the name {shown(name)} holds a character that this format cannot")
