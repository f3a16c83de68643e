"""The one exception that means "the user can mend this"."""


def printable(value: object) -> str:
    """`value` as text, with nothing left in it that a terminal would act on."""
    text = str(value)
    return "".join(each if each.isprintable() else " " if each in "\t\u00a0\u202f" else "?" for each in text)


class UserError(Exception):
    """A mistake in a file or an option. The message names the place, the cause and the mend."""

    def __str__(self) -> str:
        # Messages quote users' files.
        return "\n".join(map(printable, super().__str__().split("\n")))
