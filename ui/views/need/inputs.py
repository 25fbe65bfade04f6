"""What the page offers, and what a link may hold."""

from ..small_areas import page

DATA = {token: label for token, label in page.DATA.items() if token != "north-carolina"}
URL_PARAMETERS = ("data", "sex", "area", "hide", "view")
