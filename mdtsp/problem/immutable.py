"""The read-only containers that instances and results are made of."""

import inspect
from typing import Any, ClassVar, Self


class WithNamedExtras:
    """Lets a named tuple gain fields without growing, so that code which unpacks it keeps working.

    Mix it in first. Each annotated class attribute is then a field, by name only, as in
    `os.stat_result`.
    """

    _extras: ClassVar[tuple[str, ...]] = ()

    def __init_subclass__(cls) -> None:
        cls._extras += tuple(inspect.get_annotations(cls))

    def __new__(cls, *values: Any, **fields: Any) -> Self:
        extras = {name: fields.pop(name) for name in cls._extras if name in fields}
        made = super().__new__(cls, *values, **fields)
        vars(made).update((name, own) for name, own in extras.items() if own != getattr(cls, name))
        return made

    def extras(self) -> dict[str, Any]:
        """The fields beyond the tuple that differ from their defaults."""
        return dict(vars(self))

    def _replace(self, /, **changes: Any) -> Self:
        return type(self)(**{**self._asdict(), **vars(self), **changes})  # type: ignore[attr-defined]

    __replace__ = _replace

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError(f"{type(self).__name__} is immutable")

    def __eq__(self, other: object) -> bool:
        if isinstance(other, WithNamedExtras) and vars(self) != vars(other):
            return False
        return super().__eq__(other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return super().__hash__()

    def __repr__(self) -> str:
        extras = "".join(f", {name}={value!r}" for name, value in vars(self).items())
        return f"{super().__repr__()[:-1]}{extras})"


class FrozenDict(dict[str, Any]):
    """A read-only dict that, unlike a mapping proxy, survives pickling."""

    def _refuse(self, *arguments: Any, **keywords: Any) -> Any:
        raise TypeError("instances and results are immutable")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return FrozenDict, (dict(self),)
