// The plan holds the words, and the page the levels. Names and directions are only ever set as text.
const root = document.getElementById("map");
const REST = 0; // the coast that lies in no zone
const LEVELS = ["none", "assessing", "information", "watch", "advisory", "warning"];
const LEVEL_SIGNS = { unknown: "", none: "–", assessing: "?", information: "i", watch: "!", advisory: "!!", warning: "!!!" };
const PLACE_SIGNS = { assembly: "●", shelter: "■", refuge: "▲", route: "→" };

let plan;
const words = (name, values) => plan.words[name].replace(/%\((\w+)\)s/g, (_all, key) => values[key]);

function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children.filter(Boolean));
  return made;
}

const pageLevels = () => document.getElementById("map-levels");

// A function from a zone's id to its level, which is "unknown" whenever the status may be old.
function presentLevels() {
  const held = pageLevels();
  const mayBeOld = "offline" in document.body.dataset || document.querySelector("#doubt:not([hidden])");
  if (mayBeOld || !held?.dataset.levels) return () => ({ key: "unknown", name: words("unknown"), rank: -1 });
  const levels = JSON.parse(held.dataset.levels);
  return (zone) => {
    const [key, name] = levels.find((each) => each[2].includes(zone)) ?? levels.find((each) => each[2].includes(REST));
    return { key, name, rank: LEVELS.indexOf(key) };
  };
}

function sign(look, text) {
  const made = element("span", `sign ${look}`, text);
  made.setAttribute("aria-hidden", "true");
  return made;
}

const levelSign = (level) => sign(`level-${level.key}`, LEVEL_SIGNS[level.key]);
const placeSign = (kind) => sign("place", PLACE_SIGNS[kind]);
const levelLine = (level) => element("span", "level-line", levelSign(level), " ", level.name);

const numbered = (place) => `${place.number}. ${place.name}`; // as on the page and the poster

function placeFacts(place, way) {
  return [
    element("strong", "", numbered(place)),
    element("span", "way", words(place.kind), way && " · ", way && element("b", "", way)),
    place.directions && element("span", "directions", place.directions),
  ];
}

function distance(metres) {
  const [unit, value] = metres < 995 ? ["meter", Math.max(10, Math.round(metres / 10) * 10)] : ["kilometer", metres / 1000];
  return value.toLocaleString([document.documentElement.lang, "en"], { style: "unit", unit, maximumFractionDigits: 1 });
}
