// The map itself. It asks for nothing as it moves, so the server never learns where a reader looks.
const PLACES_FROM_ZOOM = 12;
const POPUP = { maxWidth: 220, closeButton: false };
const latLngs = (points) => points.map(([longitude, latitude]) => [latitude, longitude]);

function evacuationMap(view, choose) {
  const moves = !matchMedia("(prefers-reduced-motion)").matches;
  const map = L.map(view, {
    attributionControl: false,
    zoomControl: false,
    maxZoom: 17,
    zoomSnap: 0.25,
    zoomAnimation: moves,
    fadeAnimation: false,
    scrollWheelZoom: false,
    dragging: !matchMedia("(pointer: coarse)").matches, // one finger scrolls the page, and two move the map
  });
  L.control.zoom({ zoomInTitle: words("zoomIn"), zoomOutTitle: words("zoomOut") }).addTo(map);
  L.control.scale().addTo(map);
  map.createPane("land").style.zIndex = 300;
  const [land, zones, places, reader] = [0, 1, 2, 3].map(() => L.layerGroup().addTo(map));
  let drawn = [], placeNames = [], levelOf, home;

  const pin = (point, html, options) => L.marker(latLngs([point])[0], { icon: L.divIcon({ className: "pin", iconSize: [28, 28], html }), ...options });
  const fit = (points, maxZoom = 15) => map.fitBounds(latLngs(points), { padding: [36, 36], maxZoom, animate: false });
  const extent = (zone) => [...zone.rings.flat(), ...zone.places.flatMap((place) => place.points)];

  // A name with no room is left out, the lowest level's first. Its sign stays, and opens it.
  function tidy() {
    if (map.getZoom() >= PLACES_FROM_ZOOM || !drawn.length) places.addTo(map);
    else places.remove();
    const frame = view.getBoundingClientRect(), boxOf = (each) => each.getBoundingClientRect();
    const taken = [...view.querySelectorAll(".sign, .leaflet-control")].map(boxOf);
    const meet = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
    const isFree = (box) => box.left >= frame.left && box.right <= frame.right && box.top >= frame.top &&
      box.bottom <= frame.bottom && !taken.some((other) => meet(box, other));
    const strongestFirst = [...drawn].sort((one, other) => levelOf(other.zone.id).rank - levelOf(one.zone.id).rank);
    for (const name of [...strongestFirst.map((each) => each.name), ...placeNames].filter((each) => each.isConnected)) {
      name.hidden = false;
      const side = meet(boxOf(name.parentElement), frame) && ["right", "left", "below", "above"].find((each) => {
        name.dataset.side = each;
        return isFree(boxOf(name));
      });
      if (side) taken.push(boxOf(name));
      else name.hidden = true;
    }
  }

  function addPlace(place) {
    const facts = () => element("div", "facts", ...placeFacts(place));
    if (place.points.length > 1) {
      L.polyline(latLngs(place.points), { className: "route-edge", interactive: false }).addTo(places);
      L.polyline(latLngs(place.points), { className: "route" }).bindPopup(facts, POPUP).addTo(places);
      const [from, to] = place.points.slice(-2), arrow = placeSign("arrow");
      arrow.style.rotate = `${nearest(from, [[to]]).bearing - 90}deg`;
      const nearEnd = from.map((each, axis) => each + 0.7 * (to[axis] - each));
      pin(nearEnd, element("span", "", arrow), { interactive: false, keyboard: false, zIndexOffset: -1000 }).addTo(places);
    }
    const mark = placeSign(place.kind, place.number), name = element("span", "name", place.name);
    placeNames[place.kind === "route" ? "push" : "unshift"](name);
    pin(place.points[0], element("span", "", mark, name), { title: `${words(place.kind)}: ${place.name}` }).bindPopup(facts, POPUP).addTo(places);
  }

  function addZone(zone) {
    const shape = L.polygon(zone.rings.map(latLngs), { fillRule: "nonzero" }).addTo(zones);
    const holder = element("span", ""), marker = pin(zone.label, holder).addTo(zones);
    for (const each of [shape, marker]) each.on("click", () => choose(zone));
    marker.on("keypress", ({ originalEvent }) => originalEvent.key === "Enter" && choose(zone));
    return { zone, shape, marker, holder };
  }

  map.on("moveend", () => levelOf && tidy());
  new ResizeObserver(() => map.invalidateSize()).observe(view);

  return {
    showPlan(plan, coast) {
      for (const group of [land, zones, places]) group.clearLayers();
      const points = plan.zones.flatMap(extent), isFirst = !home;
      drawn = [];
      placeNames = [];
      home = points;
      if (isFirst) fit(home, 14);
      if (coast) {
        const [west, south, east, north] = coast.box;
        L.polygon(coast.land.map(latLngs), { className: "land", pane: "land", interactive: false }).addTo(land);
        map.setMaxBounds([[south, west], [north, east]]);
        map.setMinZoom(Math.min(map.getBoundsZoom([[south, west], [north, east]], true), map.getBoundsZoom(latLngs(home)) - 1));
      }
      view.classList.toggle("has-coast", Boolean(coast));
      drawn = plan.zones.filter((zone) => zone.rings.length).map(addZone);
      plan.zones.flatMap((zone) => zone.places).filter((place) => place.points.length).forEach(addPlace);
    },
    showLevels(present) {
      levelOf = present;
      for (const each of drawn) {
        const level = levelOf(each.zone.id), isKnown = level.key !== "unknown";
        each.shape.getElement().setAttribute("class", `leaflet-interactive area level-${level.key}`);
        each.name = element("span", "name", element("b", "", each.zone.name), isKnown && element("span", "", level.name));
        each.holder.replaceChildren(levelSign(level), each.name);
        each.marker.setZIndexOffset(100 * level.rank).getElement().setAttribute("aria-label", `${each.zone.name}: ${level.name}`);
      }
      tidy();
    },
    showReader(point, accuracy, others) {
      reader.clearLayers();
      if (!point) return;
      L.circle(latLngs([point])[0], { radius: accuracy, className: "accuracy", interactive: false }).addTo(reader);
      const mark = element("span", "", sign("reader", ""));
      pin(point, mark, { interactive: false, keyboard: false, zIndexOffset: 1000 }).addTo(reader);
      fit([point, ...others], others.length ? 15 : 13);
    },
    showZone: (zone) => (zone && extent(zone).length ? fit(extent(zone)) : fit(home, 14)),
  };
}
