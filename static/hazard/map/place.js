// Putting a safe place on the map, or drawing a route. The form's Position box holds the points.
import { baseMap, element, say } from "./base.js";
import { Outline } from "./outline.js";

const root = document.querySelector("[data-place-editor]");
const { kind, zone, position } = root.closest("form").elements;
const { zones, places, signs } = JSON.parse(root.dataset.around);
const { map } = baseMap(root, { doubleClickZoom: false });
const outline = new Outline(position);
const drawn = L.layerGroup().addTo(map);
const flipped = (line) => line.map(([x, y]) => [y, x]);
const pair = (place) => [place.lat, place.wrap().lng];
const points = () => outline.rings?.flat() ?? [];
const isRoute = () => kind.value === "route";
const named = (shape, name, direction) => shape.addTo(map).bindTooltip(element("span", "", name), { permanent: true, direction, className: "map-name" });
// A sign is the server's own drawing, and holds nobody's words.
const signIcon = (html, look) => L.divIcon({ className: look, html, iconSize: [30, 30], tooltipAnchor: [10, 0] });
let dragging = false;

function keep(line) {
  outline.rings = [line];
  outline.change(() => {});
  draw();
}

const put = (place) => keep([...(isRoute() ? points() : []), pair(place)]);
const actions = {
  centre: () => put(map.getCenter()),
  reverse: () => keep(points().toReversed()),
  clear: () => keep([]),
  undo() { outline.undo(); draw(); },
};
const allowed = { centre: () => true, reverse: () => points().length > 1, clear: () => position.value, undo: () => outline.past.length };

function draw() {
  const line = points();
  drawn.clearLayers();
  if (line.length > 1) L.polyline(line, { className: "drawn route", interactive: false }).addTo(drawn);
  line.forEach((at, index) => {
    const corner = { className: index === line.length - 1 ? "corner chosen" : "corner", iconSize: [16, 16] };
    const icon = isRoute() || !signs[kind.value] ? L.divIcon(corner) : signIcon(signs[kind.value], "this-place");
    const marker = L.marker(at, { icon, draggable: true, keyboard: false }).addTo(drawn);
    marker.on({
      dragstart: () => { dragging = true; },
      // After the click that ends the drag, which would otherwise fall on the map.
      dragend: () => setTimeout(() => { dragging = false; keep(line.with(index, pair(marker.getLatLng()))); }),
    });
  });
  for (const button of root.querySelectorAll("[data-do]")) button.disabled = !allowed[button.dataset.do]();
  say(root, "place", outline.rings && !isRoute());
  say(root, "route", outline.rings && isRoute());
  say(root, "unread", !outline.rings);
}

function frame() {
  const rings = zones.find(({ id }) => String(id) === zone.value)?.outline ?? [];
  const shown = [...flipped(rings.flat()), ...points()];
  if (shown.length) map.fitBounds(shown, { padding: [70, 70], maxZoom: 16, animate: false });
}

frame();
for (const { name, outline: rings } of zones) {
  if (rings.length) named(L.polygon(rings.map((ring) => [flipped(ring)]), { className: "other-zone", interactive: false }), name, "center");
}
for (const { name, sign, points: line } of places.filter((place) => place.points.length)) {
  if (line.length > 1) L.polyline(flipped(line), { className: "theirs", interactive: false }).addTo(map);
  named(L.marker(flipped(line)[0], { icon: signIcon(sign, "other-place"), interactive: false, keyboard: false }), name, "right");
}
map.on("click", ({ latlng }) => dragging || put(latlng));
root.addEventListener("click", ({ target }) => actions[target.dataset.do]?.());
position.addEventListener("input", () => { outline.set(position.value); draw(); });
position.addEventListener("change", () => points().every((at) => map.getBounds().contains(at)) || frame());
kind.addEventListener("change", draw);
zone.addEventListener("change", frame);
draw();
