// Keeps the map and the answer in step with the page. Each part works without the ones that come after it.
const RETRY_MS = 30000;
const failure = root.querySelector("p"), parts = {};
let coast, map, fix, found, loading, levelsShown, presses = 0;

function part(name, tag, properties, ...children) {
  parts[name] = Object.assign(element(tag, "", ...children), properties);
  parts[name].dataset.part = name;
  return parts[name];
}

function build() {
  root.append(
    part("locate", "button", { type: "button", onclick: ask }, words("locate")),
    element("p", "when", words("private")),
    part("answer", "div"),
    element("p", "", element("label", "", words("choose"), part("choice", "select", { onchange: () => choose(chosen()) }))),
    part("drawn", "div", {}, part("view", "div"), part("key", "ul"), part("rest", "p"),
      part("partial", "p", {}, words("partial"))),
    part("chosen", "div"),
    element("p", "when credit", "GSHHG (LGPL) · Leaflet"),
  );
  parts.answer.setAttribute("role", "status");
  parts.view.setAttribute("role", "group");
  parts.view.setAttribute("aria-label", root.querySelector("h2").textContent);
}

const has = (data, address) => Boolean(data && address?.endsWith(`?${data.version}`));
const isCurrent = () => has(plan, pageLevels()?.dataset.zones);

async function read(address) {
  const reply = await fetch(address, { signal: AbortSignal.timeout?.(60000) });
  if (!reply.ok) throw new Error(`${address} answered ${reply.status}`);
  return reply.json();
}

async function loadPlan(address) {
  const data = await read(address), points = (steps) => unpack(steps, data.units);
  if (data.version === plan?.version) return;
  for (const zone of data.zones) {
    Object.assign(zone, { rings: zone.rings.map(points), label: points(zone.label)[0] });
    for (const place of zone.places) place.points = points(place.points);
  }
  if (plan) navigator.serviceWorker?.getRegistration().then((worker) => worker?.update()).catch(() => {});
  plan = data;
  redraw();
}

async function loadCoast() {
  const data = await read(plan.coast);
  for (const name of ["land", "detailed", "ours"]) data[name] = data[name].map((steps) => unpack(steps, data.units));
  coast = data;
  redraw();
}

const loadLeaflet = () => new Promise((resolve, reject) => {
  const script = Object.assign(document.createElement("script"), { src: root.dataset.leaflet, onload: resolve });
  script.onerror = () => reject(script.remove());
  document.head.append(script);
}).then(redraw);

// What is missing or has changed, the most needed first. A reader's position never leads here.
async function load() {
  const address = pageLevels()?.dataset.zones;
  if (loading || !address) return;
  loading = true;
  try {
    if (!has(plan, address)) await loadPlan(address);
    await Promise.allSettled([has(coast, plan.coast) || loadCoast(), window.L || loadLeaflet()]);
  } catch {
    // The page says so below, and it is tried again.
  }
  loading = false;
  failure.hidden = Boolean(plan && window.L);
  showLevels();
  if (pageLevels()?.dataset.zones !== address) load(); // they changed meanwhile
}

function redraw() {
  const hasShapes = plan.zones.some((zone) => zone.rings.length || zone.places.some((place) => place.points.length));
  if (!parts.view) build();
  const choice = parts.choice.value;
  parts.choice.replaceChildren(new Option(words("all"), ""), ...plan.zones.map((zone) => new Option(zone.name, zone.id)));
  parts.choice.value = plan.zones.some((zone) => String(zone.id) === choice) ? choice : "";
  root.hidden = false;
  parts.drawn.hidden = !(window.L && hasShapes);
  if (!parts.drawn.hidden) (map ??= evacuationMap(parts.view, choose)).showPlan(plan, coast);
  levelsShown = undefined;
  showLevels();
}

function showLevels() {
  root.hidden = !pageLevels();
  if (!plan) return;
  const levelOf = presentLevels(), levels = plan.zones.map((zone) => levelOf(zone.id));
  const now = JSON.stringify([levels, levelOf(REST), isCurrent()]);
  if (now === levelsShown) return; // or a screen reader would read the answer again every half minute
  levelsShown = now;
  showAnswer();
  showChosen();
  if (!parts.drawn.hidden) map.showLevels(levelOf);
  const used = new Map(levels.sort((one, other) => other.rank - one.rank).map((level) => [level.key, level]));
  const kinds = new Set(plan.zones.flatMap((zone) => zone.places.filter((place) => place.points.length).map((place) => place.kind)));
  parts.key.replaceChildren(
    ...[...used.values()].map((level) => element("li", "", levelLine(level))),
    ...[...kinds].map((kind) => element("li", "", placeSign(kind === "route" ? "arrow" : kind), " ", words(kind))),
  );
  const rest = levelOf(REST);
  parts.rest.replaceChildren(...(rest.rank > 0 ? [element("b", "", words("rest")), " ", levelLine(rest)] : []));
  parts.partial.hidden = plan.complete && plan.zones.every((zone) => zone.rings.length);
}

function showAnswer() {
  if (!fix) return;
  // Zones that have changed since may cover the reader.
  found = fix.point && verdict(fix.point, fix.accuracy, { ...plan, complete: plan.complete && isCurrent() }, coast);
  parts.answer.replaceChildren(...answer(fix, found, presentLevels()));
  parts.answer.dataset.kind = fix.trouble ?? found.kind;
}

function ask() {
  const press = ++presses;
  locate((outcome) => {
    if (press !== presses) return;
    fix = outcome;
    showAnswer();
    if (!found || found.kind === "away") return map?.showReader();
    parts.choice.value = "";
    showChosen();
    const closest = found.zones.slice(0, 1).flatMap((zone) => nearestFirst(zone, fix.point).slice(0, 3));
    map?.showReader(fix.point, fix.accuracy, closest.flatMap(({ place }) => place.points));
  });
}

const chosen = () => plan.zones.find((zone) => String(zone.id) === parts.choice.value);

function showChosen() {
  const zone = chosen();
  parts.chosen.replaceChildren(...(zone ? [zoneAnswer(zone, presentLevels()(zone.id))] : []));
}

function choose(zone) {
  parts.choice.value = zone?.id ?? "";
  showChosen();
  map?.showZone(zone);
}

document.addEventListener("twfp:refreshed", () => {
  showLevels();
  load();
});
// A page can also turn old with no refresh.
new MutationObserver(showLevels).observe(document.body, { attributes: true });
new MutationObserver((changes) => changes.some(({ target }) => !root.contains(target)) && showLevels())
  .observe(document.querySelector("main"), { subtree: true, childList: true, attributeFilter: ["hidden"] });
setInterval(load, RETRY_MS);
load();
