// Drawing a layer's marks. Whatever they say is put in as text.
import { element } from "./base.js";

export const latLng = ([longitude, latitude]) => L.latLng(latitude, longitude);
const latLngs = (lines) => lines.map((line) => line.map(latLng));
// A sign lies over those that are listed before it.
const STACK = ["town", "report-siren_sounded", "report-shelter_open", "report-zone_cleared", "gauge", "gauge-no_data", "threat-0", "threat-1", "threat-2", "threat-3", "threat-4", "threat-5", "gauge-doubtful", "gauge-wave", "height",
  "level-none", "level-assessing", "level-information", "level-watch", "level-advisory", "level-warning", "quake", "epicentre", "report-siren_failed", "report-need_help"];
export const rank = ({ look }) => Math.max(...look.split(" ").map((name) => STACK.indexOf(name)));
// A zone's reports hang in a column under its own sign.
export const drop = ({ row = 0 }) => L.point(0, 21 * row);
export const signs = new WeakMap(); // each mark's element

export function sample({ look, sign }) {
  return Object.assign(element("span", `sample ${look.startsWith("line") ? "" : "sign"} ${look}`, sign), { ariaHidden: true });
}

export function key(entry) {
  const line = element("span", "map-key");
  line.append(sample(entry), ` ${entry.meaning}`);
  return line;
}

export function factsOf(mark, layer) {
  const box = element("div", "map-facts");
  const list = element("dl", "");
  layer.columns.forEach((column, index) => list.append(element("dt", "", column), element("dd", "", mark.facts[index] || "–")));
  box.append(element("strong", "", mark.name), list);
  for (const note of [layer.note, layer.restricted].filter(Boolean)) box.append(element("small", "", `${note} `));
  return box;
}

// `open` is told of a click. A KMZ's thousands of shapes go on the canvas.
export function drawn(layer, canvas, open) {
  const group = L.layerGroup();
  for (const mark of layer.marks) {
    for (const part of mark.look === "kmz" ? kmzParts(mark, canvas) : parts(mark)) {
      part.on("click", (event) => {
        L.DomEvent.stop(event);
        open(mark, event.latlng);
      }).addTo(group);
    }
  }
  return group;
}

function* parts(mark) {
  const { look, at, sign, rings, lines } = mark;
  for (const ring of latLngs(rings ?? [])) yield L.polygon(ring, { className: look });
  if (lines) yield L.polyline(latLngs(lines), { className: look });
  if (!at) return;
  signs.set(mark, element("span", `sign ${look}`, sign));
  const icon = L.divIcon({ className: "pin", iconSize: [0, 0], iconAnchor: drop(mark).multiplyBy(-1), html: signs.get(mark) });
  // The tables serve the keyboard better than hundreds of stops would.
  yield L.marker(latLng(at), { icon, zIndexOffset: 1000 * rank(mark), keyboard: false });
}

function* kmzParts({ at, rings, lines, picture, colour = "#6b7986" }, renderer) {
  const style = { renderer, color: colour, weight: 1, fillOpacity: 0.6 };
  if (picture) yield L.imageOverlay(...picture, { pane: renderer.options.pane, opacity: 0.65, zIndex: 1 });
  if (rings) yield L.polygon(latLngs(rings), style);
  if (lines) yield L.polyline(latLngs(lines), { ...style, weight: 2 });
  if (at) yield L.circleMarker(latLng(at), { ...style, radius: 4, color: "#11181f", weight: 0.5, fillColor: colour, fillOpacity: 0.9 });
}
