"""The base of the generated structs."""

import msgspec


class Model(msgspec.Struct, kw_only=True, omit_defaults=True):
    """A request or a reply. Fields that this version does not know are ignored."""
