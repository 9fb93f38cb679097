// What every map shares: the coast, the controls, and the country's own backdrop.
import { Shores } from "./shores.js";

export function element(tag, className, text) {
  return Object.assign(document.createElement(tag), { className, textContent: text ?? "" });
}

// Show or hide one of the sentences that the page holds ready.
export function say(root, name, shown) {
  const line = root.querySelector(`[data-say="${name}"]`);
  if (line) line.hidden = !shown;
}

export function baseMap(root, options = {}) {
  const base = JSON.parse(root.dataset.base);
  const view = root.querySelector(".live-map-view");
  const inPage = !("ownsWheel" in root.dataset);
  const moves = !matchMedia("(prefers-reduced-motion)").matches;
  const map = L.map(view, {
    attributionControl: false,
    zoomControl: false,
    minZoom: 2,
    maxZoom: 19,
    zoomSnap: 0.5,
    maxBounds: [[-85, -200], [85, 200]],
    zoomAnimation: moves,
    fadeAnimation: false,
    // In a longer page, one finger scrolls the page and two move the map.
    dragging: !(inPage && matchMedia("(pointer: coarse)").matches),
    ...options,
  });
  if (inPage) root.addEventListener("wheel", (event) => event.ctrlKey || event.stopPropagation(), { capture: true, passive: true });
  map.fitBounds(base.home);
  L.control.zoom({ zoomInTitle: base.zoomIn, zoomOutTitle: base.zoomOut }).addTo(map);
  L.control.scale({ imperial: false }).addTo(map);
  const shores = new Shores(base);
  watchTiles(shores, root, "no-coast").addTo(map);
  if (root.dataset.backdrop) addBackdrop(map, root, JSON.parse(root.dataset.backdrop));
  new ResizeObserver(() => map.invalidateSize()).observe(view);
  return { map, home: base.home };
}

function watchTiles(layer, root, fault, isFault = (failed) => failed > 0) {
  let failed = 0, loaded = 0;
  return layer.on({
    loading: () => { failed = loaded = 0; },
    tileerror: () => { failed += 1; },
    tileload: () => { loaded += 1; },
    load: () => say(root, fault, isFault(failed, loaded)),
    remove: () => say(root, fault, false),
  });
}

// It lies over our own coast, which shows wherever a tile fails to come.
function addBackdrop(map, root, { tiles, deepest, picture, bounds }) {
  map.createPane("backdrop").style.zIndex = 250;
  const layers = L.layerGroup().addTo(map);
  if (tiles) {
    const layer = L.tileLayer(tiles, { pane: "backdrop", maxNativeZoom: deepest, maxZoom: 19, noWrap: true });
    watchTiles(layer, root, "no-tiles", (failed, loaded) => failed > 0 && !loaded).addTo(layers);
  }
  if (picture) L.imageOverlay(picture, bounds, { pane: "backdrop", zIndex: 5 }).addTo(layers);
  root.querySelector("[data-shows-backdrop]").addEventListener("change", ({ target }) => (target.checked ? layers.addTo(map) : layers.remove()));
}
