"""Lets threads share a grammar: they take turns with it, and with all that comes from it.

A grammar remembers its work in tables that its forests and trees go on reading and filling. So it
has one lock, `Grammar.lock`, and nothing below the public classes takes it or needs another.
While it is held, no other grammar's lock may be taken, and none of the caller's code may run.
"""

from collections.abc import Callable
from functools import cached_property, wraps
from types import FunctionType
from typing import Any, TypeVar

_Class = TypeVar("_Class", bound=type)
_MAKERS = ("__init__", "__getstate__", "__setstate__")


def takes_turns(*, but: tuple[str, ...] = ()) -> Callable[[_Class], _Class]:
    """Makes each method and property of a class hold `self._lock`, except those in `but`.

    A generator runs after its method has returned, so it may only call other such members.
    """

    def decorate(cls: _Class) -> _Class:
        for name, member in list(vars(cls).items()):
            if name in but or name in _MAKERS:
                continue
            if isinstance(member, cached_property):
                setattr(cls, name, _Kept(name, member.func))
            elif isinstance(member, property) and member.fget:
                setattr(cls, name, member.getter(_locked(member.fget)))
            elif isinstance(member, FunctionType):
                setattr(cls, name, _locked(member))
        return cls

    return decorate


def _locked(method: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(method)
    def locked(self: Any, *arguments: Any, **options: Any) -> Any:
        with self._lock:
            return method(self, *arguments, **options)

    return locked


class _Kept:
    """A cached property that is computed under the grammar's lock.

    In Python 3.11 a `cached_property` takes a lock of its own first, which could deadlock.
    """

    def __init__(self, name: str, method: Callable[[Any], object]) -> None:
        self._name = name
        self._method = method
        self.__doc__ = method.__doc__

    def __get__(self, instance: Any, _owner: type | None = None) -> object:
        if instance is None:
            return self
        with instance._lock:
            if self._name not in vars(instance):
                vars(instance)[self._name] = self._method(instance)
        return vars(instance)[self._name]
