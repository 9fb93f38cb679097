// Whether a position is in a zone. Doubt always counts towards being in one.
// In metres.
const DRAWING = 100; // how far a drawn outline may lie from the line that was meant
const POOR_FIX = 150;
const SHORE = 500; // the coastline itself can be some hundreds of metres out
const NEARBY = 2000;
const MOST_GUESSES = 3;

// `kind` is inside, edge, poor, shore, away, unmapped or outside. `zones` are those that the reader may be in.
function verdict(point, accuracy, plan, coast) {
  const isPoor = !(accuracy <= POOR_FIX);
  const doubt = (accuracy || 0) + DRAWING + plan.error;
  const outlined = plan.zones.filter((zone) => zone.rings.length).map((zone) => {
    const rings = ringsAround(point, zone.rings), edge = nearest(point, zone.rings).metres;
    // Within two rings of one zone is either a hole in it or an overlap.
    return { zone, gap: rings ? 0 : edge, isSure: rings === 1 && edge > doubt };
  }).sort((one, other) => one.gap - other.gap);
  const reached = outlined.filter((each) => each.gap <= doubt), zones = reached.map((each) => each.zone);
  if (reached.length) {
    const sure = reached.filter((each) => each.isSure).map((each) => each.zone);
    return isPoor ? { kind: "poor", zones } : { kind: sure.length ? "inside" : "edge", zones, sure };
  }

  const toPlaces = (zone) => Math.min(nearest(point, zone.places.map((place) => place.points)).metres, Number.MAX_VALUE);
  const undrawn = plan.zones.filter((zone) => !zone.rings.length).sort((one, other) => toPlaces(one) - toPlaces(other));
  const nearby = outlined.slice(0, 1).filter((each) => each.gap <= doubt + NEARBY).map((each) => each.zone);
  const guesses = [...nearby, ...undrawn].slice(0, MOST_GUESSES);
  if (isPoor) return { kind: "poor", zones: guesses };
  if (!coast) return { kind: "unmapped", zones: guesses }; // so a beach cannot be told from a hill
  const [west, south, east, north] = coast.box;
  if (point[0] < west || point[0] > east || point[1] < south || point[1] > north) return { kind: "away", zones: [] };
  const error = within(point, coast.detailed) ? coast.error.detailed : coast.error.elsewhere;
  if (!within(point, coast.land) || nearest(point, coast.land).metres <= accuracy + SHORE + error) {
    return { kind: "shore", zones: guesses };
  }
  if (!within(point, coast.ours)) return { kind: "away", zones: nearby };
  return undrawn.length || !plan.complete ? { kind: "unmapped", zones: guesses } : { kind: "outside", zones: [] };
}
