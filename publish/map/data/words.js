// The plan holds the words, and the page the levels. Names and directions are only ever set as text.
const root = document.getElementById("map");
const REST = 0; // the coast that lies in no zone
const LEVELS = ["none", "assessing", "information", "watch", "advisory", "warning"];
const LEVEL_SIGNS = { unknown: "", none: "–", assessing: "?", information: "i", watch: "!", advisory: "!!", warning: "!!!" };
const WATCH = LEVELS.indexOf("watch");

let plan;
const words = (name, values) => plan.words[name].replace(/%\((\w+)\)s/g, (_all, key) => values[key]);

function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children.filter(Boolean));
  return made;
}

const pageLevels = () => document.getElementById("map-levels");

// A function from a zone's id to its level. If the status may be old, an alert stays, and anything less is "unknown".
function presentLevels() {
  const held = pageLevels(), unknown = { key: "unknown", name: words("unknown"), rank: -1 };
  const mayBeOld = "offline" in document.body.dataset || document.querySelector("#doubt:not([hidden])");
  if (!held?.dataset.levels) return () => unknown;
  const levels = JSON.parse(held.dataset.levels);
  return (zone) => {
    const [key, name] = levels.find((each) => each[2].includes(zone)) ?? levels.find((each) => each[2].includes(REST));
    const rank = LEVELS.indexOf(key);
    if (!mayBeOld) return { key, name, rank };
    return rank >= WATCH ? { key, name: words("lastKnown", { level: name }), rank } : unknown;
  };
}

function sign(look, text) {
  const made = element("span", `sign ${look}`, text);
  made.setAttribute("aria-hidden", "true");
  return made;
}

function svg(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

// The poster's shapes.
const placeSign = (kind, number = "") => sign(`place is-${kind}`,
  svg("svg", { viewBox: plan.signs.view }, svg("path", { d: plan.signs[kind] }), svg("text", { y: 6.5 }, number)));
const levelSign = (level) => sign(`level-${level.key}`, LEVEL_SIGNS[level.key]);
const levelLine = (level) => element("span", "level-line", levelSign(level), " ", level.name);

const numbered = (place) => `${place.number}. ${place.name}`; // as on the page and the poster

function placeFacts(place, way) {
  return [
    element("strong", "", numbered(place)),
    element("span", "way", words(place.kind), way && " · ", way && element("b", "", way)),
    place.directions && element("span", "directions", place.directions),
  ];
}

// In the country's time, as all others on the page are.
function clockTime(at) {
  const form = { hour: "2-digit", minute: "2-digit" };
  try {
    return at.toLocaleTimeString("en-GB", { ...form, timeZone: plan.timeZone });
  } catch {
    return at.toLocaleTimeString("en-GB", { ...form, timeZoneName: "short" }); // the phone does not know that zone
  }
}

function distance(metres) {
  const [unit, value] = metres < 995 ? ["meter", Math.max(10, Math.round(metres / 10) * 10)] : ["kilometer", metres / 1000];
  return value.toLocaleString([document.documentElement.lang, "en"], { style: "unit", unit, maximumFractionDigits: 1 });
}
