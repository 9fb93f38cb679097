// An outline being drawn: rings of [latitude, longitude], kept in a text box, with undo and redo.
const CORNER = /^([-+]?\d+(?:\.\d+)?)[\s,;]+([-+]?\d+(?:\.\d+)?)$/;

// Null if any line is no place on Earth.
function read(text) {
  const rings = [[]];
  for (const line of text.replaceAll("−", "-").split("\n").map((each) => each.trim())) {
    const corner = line.match(CORNER)?.slice(1).map(Number);
    if (!line) rings.push([]);
    else if (corner && Math.abs(corner[0]) <= 90 && Math.abs(corner[1]) <= 180) rings.at(-1).push(corner);
    else return null;
  }
  return rings.filter((ring) => ring.length);
}

function write(rings) {
  const line = (corner) => corner.map((degrees) => degrees.toFixed(5)).join(", ");
  return rings.filter((ring) => ring.length).map((ring) => ring.map(line).join("\n")).join("\n\n");
}

export class Outline {
  past = [];
  future = [];

  constructor(box) {
    this.box = box;
    this.#show(box.value);
  }

  // `act` changes the rings in place.
  change(act) {
    act(this.rings);
    this.set(write(this.rings));
  }

  set(text) {
    if (text !== this.text) {
      this.past.push(this.text);
      this.future = [];
    }
    this.#show(text);
  }

  undo() { this.#step(this.past, this.future); }

  redo() { this.#step(this.future, this.past); }

  #step(from, to) {
    if (!from.length) return;
    to.push(this.text);
    this.#show(from.pop());
  }

  #show(text) {
    if (this.box.value !== text) this.box.value = text;
    this.text = text;
    this.rings = read(text);
  }
}
