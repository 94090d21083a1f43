// Curves as SVG paths whose length is bounded by the plot's width, however many points they have.
export type Point = [x: number, y: number];

export interface Curve {
  count: number;
  /** Ascending. */
  x: (index: number) => number;
  y: (index: number) => number;
}

/** The lowest and the highest point in each unit of x, in their order, so that no peak vanishes. */
export function thinned({ count, x, y }: Curve): Point[] {
  const points: Point[] = [];
  for (let i = 0; i < count; ) {
    const columnEnd = Math.floor(x(i)) + 1;
    let lowest = i;
    let highest = i;
    let low = y(i);
    let high = low;
    for (i++; i < count && x(i) < columnEnd; i++) {
      const value = y(i);
      if (value < low) {
        low = value;
        lowest = i;
      } else if (value > high) {
        high = value;
        highest = i;
      }
    }
    if (lowest <= highest) points.push([x(lowest), low]);
    if (lowest !== highest) points.push([x(highest), high]);
    if (lowest > highest) points.push([x(lowest), low]);
  }
  return points;
}

/** In steps of a tenth of a unit. `join` is "l" for a line, or "h0m" for a dot at each point. */
export function pathThrough(points: readonly Point[], join: "l" | "h0m" = "l"): string {
  let path = "";
  let lastX = 0;
  let lastY = 0;
  for (let i = 0; i < points.length; i++) {
    const x = Math.round(10 * points[i][0]);
    const y = Math.round(10 * points[i][1]);
    path += `${i === 0 ? "M" : join}${(x - lastX) / 10} ${(y - lastY) / 10}`;
    lastX = x;
    lastY = y;
  }
  return path && join === "h0m" ? `${path}h0` : path;
}
