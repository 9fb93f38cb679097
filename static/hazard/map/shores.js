// The coast, painted tile by tile from the cells that each tile meets.
const RETRY_MS = 5000;

export const Shores = L.GridLayer.extend({
  initialize(base) {
    L.GridLayer.prototype.initialize.call(this, { noWrap: true, maxZoom: 19, bounds: [[-85, -180], [85, 180]] });
    this.base = base;
    this.cells = new Map();
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.redraw());
  },

  createTile(coords, done) {
    const tile = document.createElement("canvas");
    const size = this.getTileSize();
    tile.width = tile.height = Math.round(size.x * devicePixelRatio);
    const origin = coords.scaleBy(size);
    const box = L.latLngBounds([origin, origin.add(size)].map((point) => this._map.unproject(point, coords.z)));
    Promise.all(this.cellsIn(box, coords.z))
      .then((cells) => this.paint(tile, cells, origin, coords.z))
      .then(() => done(null, tile), (error) => {
        done(error, tile);
        this.retry ??= setTimeout(() => { this.retry = null; this.redraw(); }, RETRY_MS);
      });
    return tile;
  },

  cellsIn(box, zoom) {
    const { levels } = this.base;
    const holds = (each) => L.latLngBounds([each.south, each.west], [each.north, each.east]).contains(box);
    const index = Math.max(0, levels.findLastIndex((each) => each.from_zoom <= zoom && holds(each)));
    const { west, south, cell } = levels[index];
    const cells = [];
    for (let column = Math.max(0, Math.floor((box.getWest() - west) / cell)); west + column * cell < box.getEast(); column++) {
      for (let row = Math.floor((box.getSouth() - south) / cell); south + row * cell < box.getNorth(); row++) {
        cells.push(this.cell(index, column, row));
      }
    }
    return cells;
  },

  cell(index, column, row) {
    const address = `${this.base.shores}${index}/${column}/${row}.json`;
    if (!this.cells.has(address)) {
      const rings = fetch(address).then((answer) => answer.json()).then((all) => all.map((steps) => this.ring(steps, index)));
      this.cells.set(address, rings);
      rings.catch(() => this.cells.delete(address));
    }
    return this.cells.get(address);
  },

  // In pixels at zoom 0. A side along the edge of its cell is a cut, and no shore.
  ring(steps, index) {
    const { units, levels } = this.base;
    const { west, south, cell } = levels[index];
    const onEdge = (value, first) => (value - first * units) % (cell * units) === 0;
    const points = [];
    let x = 0, y = 0;
    for (let at = 0; at < steps.length; at += 2) {
      x += steps[at];
      y += steps[at + 1];
      const point = L.CRS.EPSG3857.latLngToPoint(L.latLng(y / units, x / units), 0);
      points.push(Object.assign(point, { meridian: onEdge(x, west) ? x : NaN, parallel: onEdge(y, south) ? y : NaN }));
    }
    return { points, box: L.bounds(points) };
  },

  paint(tile, cells, origin, zoom) {
    if (!this._map) return;
    const scale = 2 ** zoom, size = this.getTileSize();
    const view = L.bounds(origin.subtract([2, 2]).divideBy(scale), origin.add(size).add([2, 2]).divideBy(scale));
    const land = new Path2D(), shore = new Path2D();
    for (const { points, box } of cells.flat()) {
      if (!box.intersects(view)) continue;
      let last = points.at(-1);
      for (const path of [land, shore]) path.moveTo(last.x * scale - origin.x, last.y * scale - origin.y);
      for (const point of points) {
        const x = point.x * scale - origin.x, y = point.y * scale - origin.y;
        land.lineTo(x, y);
        shore[point.meridian === last.meridian || point.parallel === last.parallel ? "moveTo" : "lineTo"](x, y);
        last = point;
      }
    }
    const colours = getComputedStyle(this._map.getContainer());
    const pen = tile.getContext("2d");
    pen.scale(tile.width / size.x, tile.width / size.x);
    pen.fillStyle = colours.getPropertyValue("--land");
    pen.strokeStyle = colours.getPropertyValue("--shore");
    pen.lineJoin = "round";
    pen.lineWidth = zoom < 6 ? 0.7 : 1;
    pen.fill(land);
    pen.stroke(shore);
  },
});
