// The map of an event. It polls for itself and redraws only the layers that change, so the view is the user's.
import { baseMap, element, say } from "./base.js";
import { placeLabels } from "./labels.js";
import { drawn, factsOf, key, latLng, sample } from "./marks.js";

const EVERY_MS = 2000, GIVE_UP_MS = 20000, WIDE_PX = 900;

function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

function start(root) {
  const { map, home } = baseMap(root);
  const part = (name) => root.querySelector(`[data-${name}]`);
  const legend = root.querySelector(".live-map-legend");
  map.createPane("kmz").style.zIndex = 350;
  map.createPane("labels").style.zIndex = 580;
  const canvas = L.canvas({ pane: "kmz", tolerance: 3 }), labels = L.layerGroup().addTo(map), popup = L.popup({ maxWidth: Math.min(340, innerWidth - 140), maxHeight: 260 });
  const held = new Map(); // by key: { version, layer, group }
  const hidden = new Set();
  let order = [], event, opened = null;
  let framing = "event"; // what the view follows, until the user moves it
  let framed = null, isFraming = false;

  const present = () => order.filter((name) => held.get(name)?.layer);
  const layerOf = (name) => held.get(name)?.layer;
  const legendWidth = () => (legend.open && root.clientWidth > WIDE_PX ? legend.offsetWidth : 0);
  const relabel = () => placeLabels(map, labels, present().filter((name) => !hidden.has(name)).flatMap((name) => layerOf(name).marks));

  function frame() {
    if (!framing) return;
    const source = framing === "coast" ? [] : (layerOf("epicentre") ?? layerOf("earthquakes"))?.extent ?? [];
    const box = L.latLngBounds(home);
    for (const place of [...layerOf("zones")?.extent ?? [], ...source]) box.extend(latLng(place));
    const wanted = `${box.toBBoxString()} ${map.getSize()}`;
    if (wanted === framed) return;
    framed = wanted;
    isFraming = true;
    map.fitBounds(source.length ? box.pad(0.3) : box, {
      animate: false,
      paddingTopLeft: [12, 12],
      paddingBottomRight: [12 + legendWidth(), 12],
      maxZoom: source.length ? 7 : 14,
    });
    isFraming = false;
  }

  function replace(name, { version, layer }) {
    held.get(name)?.group?.remove();
    // The console is seen by visitors, so what the centre restricts is off there until it is asked for.
    if (layer?.restricted && !held.get(name)?.layer && !("ownsWheel" in root.dataset)) hidden.add(name);
    const entry = { version, layer };
    held.set(name, entry);
    try {
      entry.group = layer && drawn(layer, canvas, (mark, place) => {
        opened = { name, mark };
        // It pans into view when it opens, and not when its figures are renewed.
        L.setOptions(popup, { autoPan: true, autoPanPaddingTopLeft: [54, 8], autoPanPaddingBottomRight: [8 + legendWidth(), 8] });
        popup.setLatLng(place).setContent(factsOf(mark, layer)).openOn(map);
        L.setOptions(popup, { autoPan: false });
      });
      if (!hidden.has(name)) entry.group?.addTo(map);
    } catch (error) {
      console.error(error);
      Object.assign(entry, { layer: null, undrawn: true });
    }
    if (opened?.name !== name || !popup.isOpen()) return;
    const same = entry.layer?.marks.find((mark) => mark.name === opened.mark.name && String(mark.at) === String(opened.mark.at));
    if (same) popup.setContent(factsOf(same, layer));
    else popup.close();
  }

  function drawLegend() {
    const rows = present().filter((name) => layerOf(name).marks.length).map((name) => {
      const { title, restricted, keys } = layerOf(name);
      const row = element("div", ""), label = element("label", "");
      label.append(Object.assign(element("input", ""), { type: "checkbox", value: name, defaultChecked: !hidden.has(name) }), title);
      row.append(label);
      if (restricted) row.append(element("span", "tag warn", restricted));
      if (keys.length === 1 && name !== "neighbours") label.append(sample(keys[0]));
      else if (name !== "zones") row.append(...keys.map(key));
      return row;
    });
    // Left alone unless it differs, so that it keeps the keyboard's focus.
    if (part("legend").textContent !== rows.map((row) => row.textContent).join("")) part("legend").replaceChildren(...rows);
    // In the console's small box, only the levels that are on the map.
    const isUsed = ({ look }) => "ownsWheel" in root.dataset || layerOf("zones").marks.some((mark) => mark.look === look);
    part("levels").replaceChildren(...(layerOf("zones")?.keys ?? []).filter(isUsed).map(key));
    const all = (field) => present().map((name) => layerOf(name)[field]).filter(Boolean);
    const restricted = present().filter((name) => !hidden.has(name) && layerOf(name).marks.length).map((name) => layerOf(name).restricted).find(Boolean);
    setText(part("headlines"), all("headline").join(" "));
    setText(part("faults"), [...new Set(all("fault"))].join(" "));
    setText(part("restricted"), restricted ?? "");
    part("faults").hidden = !all("fault").length;
    part("restricted").hidden = !restricted;
    say(root, "undrawn", [...held.values()].some((entry) => entry.undrawn));
  }

  function show({ about, layers }) {
    if (about.event !== event) {
      [event, framing, framed] = [about.event, "event", null];
      popup.close();
    }
    order = about.order;
    setText(part("heading"), about.heading);
    Object.assign(part("mode"), { hidden: !about.mode, className: `mode mode-${about.mode}` });
    setText(part("mode"), about.mode_name ?? "");
    for (const link of root.querySelectorAll("[data-link]")) link.href = about[link.dataset.link];
    for (const [name, change] of Object.entries(layers)) replace(name, change);
    root.querySelector('[data-view="event"]').hidden = !layerOf("epicentre")?.extent.length;
    root.querySelector('[data-view="earthquakes"]').hidden = !layerOf("earthquakes")?.extent.length;
    const changed = Object.keys(layers).length > 0;
    if (changed) drawLegend();
    frame();
    if (changed) relabel();
  }

  async function poll() {
    if (!document.hidden || event === undefined) {
      const query = new URLSearchParams([["showing", root.dataset.showing], ...[...held].map(([name, { version }]) => [name, version])]);
      let answer = null;
      try {
        answer = await (await fetch(`${root.dataset.poll}?${query}`, { redirect: "error", signal: AbortSignal.timeout(GIVE_UP_MS) })).json();
        show(answer);
        root.dataset.ready = "";
      } catch (error) {
        if (answer) console.error(error);
        delete root.dataset.ready;
      }
      say(root, "stale", !("ready" in root.dataset));
    }
    setTimeout(poll, EVERY_MS);
  }

  map.on("zoomstart dragstart autopanstart keydown", () => { if (!isFraming) framing = null; });
  map.on("resize", frame);
  map.on("moveend", relabel);
  for (const button of root.querySelectorAll("[data-view]")) {
    button.addEventListener("click", () => {
      [framing, framed] = [button.dataset.view, null];
      popup.close();
      frame();
    });
  }
  part("legend").addEventListener("change", ({ target: { value, checked } }) => {
    hidden[checked ? "delete" : "add"](value);
    map[checked ? "addLayer" : "removeLayer"](held.get(value).group);
    drawLegend();
    relabel();
  });
  legend.open = "ownsWheel" in root.dataset && root.clientWidth > WIDE_PX;
  legend.addEventListener("toggle", relabel);
  poll();
}

for (const root of document.querySelectorAll("[data-live-map]")) start(root);
