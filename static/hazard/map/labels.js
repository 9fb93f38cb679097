// Labels for what is in view, in order of importance. One with no free place is left out.
import { element } from "./base.js";
import { drop, latLng, rank, signs } from "./marks.js";

const HEIGHT = 16, GAP = 3, MOST = 120, TRIES_ON_A_LINE = 160, STEP_PX = 24;
const CROWDED_PX = { zone: 21, town: 14, neighbour: 14, gauge: 8, height: 22, report: 20 };
const pen = document.createElement("canvas").getContext("2d");
pen.font = "bold 12px Arial, sans-serif";

const boxAt = (middle, width, height = HEIGHT) => L.bounds(middle.subtract([width / 2, height / 2]), middle.add([width / 2, height / 2]));

export function placeLabels(map, group, marks) {
  group.clearLayers();
  const view = L.bounds([2, 2], map.getSize().subtract([2, 2]));
  const onScreen = (place) => map.latLngToContainerPoint(latLng(place));
  thinSigns(marks, onScreen);
  const corner = map.getContainer().getBoundingClientRect();
  const scale = corner.width / map.getSize().x || 1; // the wall display enlarges the map
  const inMap = (x, y) => [(x - corner.left) / scale, (y - corner.top) / scale];
  const covered = map.getContainer().parentElement.querySelectorAll(".pin > .sign:not([hidden]), .leaflet-control, .live-map-legend");
  const taken = [...covered].map((each) => each.getBoundingClientRect())
    .map((box) => L.bounds(inMap(box.left, box.top), inMap(box.right, box.bottom)));
  const together = zonesOnOneSpot(marks, onScreen);
  let written = 0, countryNamed = false;
  for (const mark of marks) {
    const isCountry = together.has(mark), label = isCountry ? mark.whole : mark.label;
    if (!label || (isCountry && countryNamed) || signs.get(mark)?.hidden || written >= MOST) continue;
    const at = mark.at && onScreen(mark.at).add(drop(mark));
    if (at && !view.contains(at)) continue;
    const width = pen.measureText(label).width + 6;
    const places = at ? beside(at, width, gapOf(mark)) : along(mark.lines ?? [], onScreen, view);
    const middle = places.find((place) => view.contains(boxAt(place, width)) && !taken.some((box) => box.overlaps(boxAt(place, width))));
    if (!middle) continue;
    taken.push(boxAt(middle, width));
    written += 1;
    countryNamed ||= isCountry;
    const icon = L.divIcon({ className: "pin", iconSize: [0, 0], html: element("span", `map-name of-${mark.look.split(" ").join(" of-")}`, label) });
    L.marker(map.containerPointToLatLng(middle), { icon, pane: "labels", interactive: false, keyboard: false }).addTo(group);
  }
}

// From so far out that the zones are one spot, a single zone's name and time would pass for the whole country's.
function zonesOnOneSpot(marks, onScreen) {
  const zones = marks.filter((mark) => mark.whole && mark.at);
  if (zones.length < 2 || !zones.some((zone) => signs.get(zone)?.hidden)) return new Set();
  const { x, y } = L.bounds(zones.map((zone) => onScreen(zone.at))).getSize();
  return new Set(Math.max(x, y) < 3 * CROWDED_PX.zone ? zones : []);
}

// Where signs of one kind would pile up, only the gravest shows until the user zooms in. A town also yields to a zone.
function thinSigns(marks, onScreen) {
  const shown = { zone: [], town: [], neighbour: [], gauge: [], height: [], report: [] };
  for (const mark of marks.filter((each) => signs.has(each)).sort((one, other) => rank(other) - rank(one))) {
    const kind = mark.look.split(" ")[0], at = onScreen(mark.at).add(drop(mark));
    const rivals = kind === "town" ? [...shown.town, ...shown.zone] : mark.look.includes("reported") ? [] : shown[kind] ?? [];
    signs.get(mark).hidden = rivals.some((other) => other.distanceTo(at) < CROWDED_PX[kind]);
    if (!signs.get(mark).hidden) shown[kind]?.push(at);
  }
}

// A gauge's sign stands beside its place, and the others on it.
const gapOf = (mark) => GAP + (signs.get(mark)?.offsetWidth ?? 0) * (mark.look.startsWith("gauge") ? 1.1 : 0.5);

function beside(at, width, gap) {
  const across = gap + width / 2, down = gap + HEIGHT / 2;
  return [[across, 0], [-across, 0], [0, -down], [0, down]].map((step) => at.add(step));
}

// Places on a line, those nearest the middle of the view first.
function along(lines, onScreen, view) {
  const places = [];
  for (const line of lines) {
    const points = line.map(onScreen);
    for (let index = 1; index < points.length; index++) {
      const seen = L.LineUtil.clipSegment(points[index - 1], points[index], view, false, false);
      if (!seen) continue;
      const [from, to] = seen, steps = Math.ceil(from.distanceTo(to) / STEP_PX);
      for (let step = 0; step < steps; step++) {
        const place = from.add(to.subtract(from).multiplyBy(step / steps));
        if (!places.length || places.at(-1).distanceTo(place) > STEP_PX / 2) places.push(place);
      }
    }
  }
  const middle = view.getCenter();
  return places.sort((one, other) => one.distanceTo(middle) - other.distanceTo(middle)).slice(0, TRIES_ON_A_LINE);
}
