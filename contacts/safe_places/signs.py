"""The one set of signs, for paper, the staff's pages and the public's phones. Each is an SVG path about the origin."""

from contacts.models import SafePlace

VIEW = "-19 -20 38 38"
SHAPES = {
    SafePlace.Kind.ASSEMBLY.value: "M-16,0a16,16 0 1 0 32,0a16,16 0 1 0-32,0z",
    SafePlace.Kind.SHELTER.value: "M0,-18 16,-7V13H-16V-7z",
    SafePlace.Kind.REFUGE.value: "M-14,-15H14V15H-14z",
    SafePlace.Kind.ROUTE.value: "M-14,-12H14V12H-14z",  # hollow, with the number, where the route starts
}
ARROW = "M-19,-4H0V-12L19,-1 0,10V2H-19z"  # a route, in a key
