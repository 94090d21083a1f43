import type { VNode } from "preact";

const PATHS = {
  pulse: "M1 14h6l2.5-11 4 18 2.5-9 1 2h6",
  moon: "M20 14.5A8.5 8.5 0 0 1 9.5 4 8.5 8.5 0 1 0 20 14.5z",
  enlarge: "M14 4h6v6M20 4l-6 6M10 20H4v-6M4 20l6-6",
  shrink: "M20 10h-6V4M14 10l6-6M4 14h6v6M10 14l-6 6",
  upload: "M12 16V4M7 9l5-5 5 5M4 16v4h16v-4",
  download: "M12 4v12M7 11l5 5 5-5M4 16v4h16v-4",
  tick: "M4 13l5 5L20 7",
  cross: "M6 6l12 12M18 6L6 18",
  warning: "M12 3L2 21h20zM12 10v5M12 18v.1",
  info: "M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18M12 11v6M12 7.5v.1",
  redo: "M4 5v5h5M4.5 10A8 8 0 1 1 5 16",
  pause: "M8 5v14M16 5v14",
  stop: "M6 6h12v12H6z",
};

export function Icon({ name }: { name: keyof typeof PATHS }): VNode {
  return (
    <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
