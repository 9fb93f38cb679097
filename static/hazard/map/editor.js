// Drawing a zone: moving, adding and removing corners, in one ring or several.
import { baseMap, element, say } from "./base.js";
import { Outline } from "./outline.js";

const MOST_HANDLES = 300;
const SHORTEST_SIDE_PX = 36; // that gets a dot for adding a corner
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

const root = document.querySelector("[data-zone-editor]");
const form = root.closest("form");
const { map } = baseMap(root, { doubleClickZoom: false });
const outline = new Outline(form.elements.corners);
const shapes = L.layerGroup().addTo(map), handles = L.layerGroup().addTo(map);
const pair = (place) => [place.lat, place.wrap().lng];
let drawing = null; // the index of the ring that a click adds to
let chosen = null; // [ring, corner]
let dragging = false, saving = false;

const actions = {
  ring() { [drawing, chosen] = [outline.rings.length, null]; },
  finish() {
    outline.change((rings) => { if (rings[drawing]?.length < 3) rings.splice(drawing, 1); });
    drawing = chosen = null;
  },
  removeCorner() { outline.change((rings) => rings[chosen[0]].splice(chosen[1], 1)); chosen = null; },
  removeRing() { outline.change((rings) => rings.splice(chosen[0], 1)); drawing = chosen = null; },
  undo() { outline.undo(); settle(); },
  redo() { outline.redo(); settle(); },
};
const allowed = {
  ring: () => outline.rings && drawing === null,
  finish: () => drawing !== null,
  removeCorner: () => chosen && (outline.rings[chosen[0]].length > 3 || chosen[0] === drawing),
  removeRing: () => chosen,
  undo: () => outline.past.length,
  redo: () => outline.future.length,
};

function act(name) {
  if (allowed[name]()) actions[name]();
  draw();
}

// After the rings have been replaced, go on drawing only where one is unfinished.
function settle() {
  const { rings } = outline;
  chosen = null;
  if (!rings) drawing = null;
  else if (!rings.length || rings.at(-1).length < 3) drawing = Math.max(0, rings.length - 1);
  else if (drawing !== null) drawing = Math.min(drawing, rings.length);
}

function draw() {
  if (dragging) return;
  const rings = outline.rings ?? [], view = map.getBounds().pad(0.1);
  const crowded = rings.flat().filter((corner) => view.contains(corner)).length > MOST_HANDLES;
  const hadFocus = document.activeElement.matches(".corner");
  shapes.clearLayers();
  handles.clearLayers();
  rings.forEach((ring, index) => {
    const shape = L.polygon(ring, { className: "drawn", interactive: false }).addTo(shapes);
    ring.forEach((corner, at) => {
      if (crowded) return;
      if (view.contains(corner)) addCorner(shape, index, at);
      if (drawing === null) addMiddle(shape, index, at, view);
    });
  });
  markChosen();
  if (hadFocus) (root.querySelector(".corner.chosen") ?? map.getContainer()).focus({ preventScroll: true });
  say(root, "unread", !outline.rings);
  say(root, "drawing", drawing !== null);
  say(root, "crowded", crowded && drawing === null);
  say(root, "editing", rings.length && !crowded && drawing === null);
  map.getContainer().classList.toggle("drawing", drawing !== null);
}

function markChosen() {
  for (const handle of root.querySelectorAll(".corner")) handle.classList.toggle("chosen", handle.dataset.at === String(chosen));
  for (const button of root.querySelectorAll("[data-do]")) button.disabled = !allowed[button.dataset.do]();
}

// `put` places the dragged point in a ring.
function handle(place, options, shape, [index, at], put) {
  const marker = L.marker(place, { draggable: true, autoPanOnFocus: false, ...options }).addTo(handles);
  const commit = (to) => {
    dragging = false;
    chosen = [index, at];
    outline.change((rings) => { rings[index] = put(rings[index], pair(to)); });
    draw();
  };
  marker.on({
    dragstart: () => { dragging = true; },
    drag: () => shape.setLatLngs(put(outline.rings[index], pair(marker.getLatLng()))),
    // After the click that ends the drag, which would otherwise fall on the map.
    dragend: () => setTimeout(() => commit(marker.getLatLng())),
  });
  return { marker, commit };
}

function addCorner(shape, index, at) {
  const place = outline.rings[index][at];
  const options = { icon: L.divIcon({ className: "corner", iconSize: [16, 16] }), zIndexOffset: 1000, title: `${root.dataset.corner} ${at + 1}` };
  const { marker, commit } = handle(place, options, shape, [index, at], (ring, to) => ring.with(at, to));
  const choose = () => { chosen = [index, at]; markChosen(); };
  const icon = marker.getElement();
  icon.dataset.at = [index, at];
  icon.addEventListener("focus", choose);
  icon.addEventListener("keydown", (event) => {
    if (!(event.key in ARROWS)) return;
    event.preventDefault();
    event.stopPropagation();
    const step = L.point(ARROWS[event.key]).multiplyBy(event.shiftKey ? 20 : 3);
    commit(map.unproject(map.project(place).add(step)));
  });
  marker.on("click", () => (index === drawing && at === 0 && outline.rings[index].length > 2 ? act("finish") : choose()));
}

function addMiddle(shape, index, at, view) {
  const ring = outline.rings[index];
  const [from, to] = [ring[at], ring[(at + 1) % ring.length]].map((corner) => map.project(corner));
  const place = map.unproject(from.add(to).divideBy(2));
  if (from.distanceTo(to) < SHORTEST_SIDE_PX || !view.contains(place)) return;
  const options = { icon: L.divIcon({ className: "middle", iconSize: [12, 12] }), keyboard: false };
  const { marker, commit } = handle(place, options, shape, [index, at + 1], (corners, added) => corners.toSpliced(at + 1, 0, added));
  marker.on("click", () => commit(place));
}

function drawAround({ others, theirs }) {
  const polygon = (ring, className) => L.polygon(ring.map(([x, y]) => [y, x]), { className, interactive: false }).addTo(map);
  for (const { name, outline: rings } of others) {
    const [first] = rings.map((ring) => polygon(ring, "other-zone"));
    first?.bindTooltip(element("span", "", name), { permanent: true, direction: "center", className: "map-name" });
  }
  for (const ring of theirs) polygon(ring, "theirs");
}

map.on("moveend", draw);
map.on("click", ({ latlng }) => {
  if (dragging) return;
  if (drawing !== null) outline.change((rings) => (rings[drawing] ??= []).push(pair(latlng)));
  chosen = null;
  draw();
});
root.addEventListener("click", ({ target }) => target.dataset.do && act(target.dataset.do));
root.addEventListener("keydown", (event) => {
  const key = event.key.toLowerCase(), command = event.ctrlKey || event.metaKey;
  const name = command ? { z: event.shiftKey ? "redo" : "undo", y: "redo" }[key] : { delete: "removeCorner", backspace: "removeCorner", escape: "finish" }[key];
  if (!name) return;
  event.preventDefault();
  act(name);
});
outline.box.addEventListener("input", () => {
  outline.set(outline.box.value);
  drawing = null;
  settle();
  draw();
});
form.addEventListener("submit", () => { saving = true; });
addEventListener("beforeunload", (event) => { if (outline.past.length && !saving) event.preventDefault(); });

if (outline.rings?.length) map.fitBounds(outline.rings.flat(), { padding: [50, 50], maxZoom: 16, animate: false });
drawAround(JSON.parse(root.dataset.around));
settle();
draw();
