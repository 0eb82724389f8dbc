"""What lets an object draw itself, without the room that it lives in knowing how."""


class Drawable:
    __slots__ = ()
