"""What `Tree.mrs` returns."""

from delphin import mrs


class DrawableMRS(mrs.MRS):  # type: ignore[misc]
    """PyDelphin's MRS in all but one thing: a notebook draws it as a matrix."""

    def _repr_html_(self) -> str:
        from cdlogic.display.avm.semantics import mrs_sheet
        from cdlogic.display.html.pictures import picture_html

        return picture_html([mrs_sheet(self)])
