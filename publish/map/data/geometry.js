// Distances on the ground. A point is [longitude, latitude].
const METRES_PER_DEGREE = 111195;

function unpack(steps, units) {
  const points = [];
  for (let at = 0, x = 0, y = 0; at < steps.length; at += 2) {
    points.push([(x += steps[at]) / units, (y += steps[at + 1]) / units]);
  }
  return points;
}

function ringsAround([x, y], rings) {
  return rings.filter((ring) => {
    let inside = false;
    for (let at = 1; at < ring.length; at++) {
      const [x1, y1] = ring[at - 1], [x2, y2] = ring[at];
      if (y1 > y !== y2 > y && x < x1 + ((y - y1) / (y2 - y1)) * (x2 - x1)) inside = !inside;
    }
    return inside;
  }).length;
}

const within = (point, rings) => ringsAround(point, rings) % 2 === 1;

// The way to the nearest point of some lines, of which each may be a single point. The bearing is from true north.
function nearest([x, y], lines) {
  const across = Math.cos((y * Math.PI) / 180);
  let least = Infinity, east = 0, north = 0;
  for (const line of lines) {
    line.forEach((to, at) => {
      const from = line[at - 1] ?? to;
      const x1 = (from[0] - x) * across, y1 = from[1] - y, dx = (to[0] - from[0]) * across, dy = to[1] - from[1];
      const share = Math.min(1, Math.max(0, -(x1 * dx + y1 * dy) / (dx * dx + dy * dy) || 0));
      const e = x1 + share * dx, n = y1 + share * dy;
      if (e * e + n * n < least) [least, east, north] = [e * e + n * n, e, n];
    });
  }
  return { metres: Math.sqrt(least) * METRES_PER_DEGREE, bearing: ((Math.atan2(east, north) * 180) / Math.PI + 360) % 360 };
}
