"""The one exception that means "the user can mend this"."""


class UserError(Exception):
    """A mistake in a file or an option. The message names the place, the cause and the mend."""
