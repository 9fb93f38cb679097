// "Am I in a zone?" The position stays in this script's memory: it is neither sent nor stored.
const WAIT_MS = 20000;
const MOST_ZONES = 4;
const ADVISORY = LEVELS.indexOf("advisory");

// `tell` gets { point, accuracy, at }, or { trouble } with the name of a sentence. A late position is still told.
function locate(tell) {
  if (!navigator.geolocation) return tell({ trouble: "noPosition" });
  tell({ trouble: "finding" });
  // The browser's own timeout does not run while its question about permission is unanswered.
  const timer = setTimeout(tell, WAIT_MS + 2000, { trouble: "noPosition" });
  const end = (outcome) => {
    clearTimeout(timer);
    tell(outcome);
  };
  navigator.geolocation.getCurrentPosition(
    ({ coords }) => end({ point: [coords.longitude, coords.latitude], accuracy: coords.accuracy, at: new Date() }),
    (error) => end({ trouble: error.code === error.PERMISSION_DENIED ? "refused" : "noPosition" }),
    { enableHighAccuracy: true, maximumAge: 0, timeout: WAIT_MS },
  );
}

function nearestFirst(zone, point) {
  return zone.places.map((place) => ({ place, ...nearest(point, [place.points]) }))
    .sort((one, other) => (one.metres === other.metres ? 0 : one.metres - other.metres));
}

function way({ metres, bearing }, accuracy) {
  if (metres === Infinity) return "";
  // Nearer than the position is accurate, a direction could be the opposite of the truth.
  if (metres <= accuracy) return `< ${distance(metres + accuracy)}`;
  const compass = words("compass").split(",");
  return `${distance(metres)} ${compass.length === 8 ? compass[Math.round(bearing / 45) % 8].trim() : ""}`;
}

const action = (level) => level.rank >= WATCH && element("strong", "action", words(level.key));

function zoneAnswer(zone, level, fix) {
  const facts = fix
    ? nearestFirst(zone, fix.point).map((each) => [each.place, way(each, fix.accuracy)])
    : zone.places.map((place) => [place]);
  const rows = facts.map(([place, where]) => element("li", "", placeSign(place.kind, place.number), element("div", "facts", ...placeFacts(place, where))));
  return element("div", "zone-answer", element("h3", "", zone.name), element("p", "", levelLine(level), action(level)),
    rows.length ? element("ol", "", ...rows) : element("p", "", words("noPlaces")));
}

// For a reader who may be by the sea in no zone. `told` is the strongest level whose action the answer gives anyway.
function seaAdvice(levelOf, told) {
  const [zone] = [...plan.zones].sort((one, other) => levelOf(other.id).rank - levelOf(one.id).rank);
  const level = zone && levelOf(zone.id), rank = Math.min(level?.rank ?? 0, ADVISORY);
  if (rank < WATCH || rank <= told) return told < WATCH && element("p", "", words("noPlaces"));
  return element("p", "", element("strong", "action", words(LEVELS[rank])), `${zone.name}: `, levelLine(level));
}

function answer(fix, found, levelOf) {
  if (fix.trouble) return [element("p", fix.trouble === "finding" ? "" : "verdict doubt", words(fix.trouble))];
  const { kind, zones, sure = [] } = found, rest = levelOf(REST), rank = (zone) => levelOf(zone.id).rank;
  const strongestFirst = (some) => [...some].sort((one, other) => rank(other) - rank(one));
  // The nearest is always shown, and so is the one with the strongest level.
  const shown = strongestFirst([...new Set([...sure, ...zones.slice(0, 1), ...strongestFirst(zones)])].slice(0, MOST_ZONES));
  const isInside = kind === "inside";
  const mayBeBySea = kind === "shore" || (["poor", "unmapped"].includes(kind) && !shown.length);
  const sentence = kind === "outside" && rest.rank >= WATCH ? "outsideAlert" : kind;
  const time = clockTime(fix.at);
  return [
    element("p", `verdict ${isInside ? "inside" : kind === "outside" && rest.key === "none" ? "" : "doubt"}`, words(sentence)),
    mayBeBySea && seaAdvice(levelOf, Math.max(rest.rank, ...shown.map(rank))),
    ...shown.map((zone) => zoneAnswer(zone, levelOf(zone.id), fix)),
    !isInside && kind !== "away" && rest.key !== "none" &&
      element("div", "zone-answer", element("h3", "", words("rest")), element("p", "", levelLine(rest), action(rest))),
    element("p", "when", words("position", { time, distance: distance(fix.accuracy) }), " ", shown.some((zone) => zone.places.length) && words("straight")),
  ].filter(Boolean);
}
