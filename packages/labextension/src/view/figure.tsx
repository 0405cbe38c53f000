import React, { useEffect, useLayoutEffect, useMemo, useRef } from "react";
import type { Place } from "../model/display.js";
import type { Drawing } from "../worker/protocol.js";
import { useEnvironment } from "./context.js";
import type { Listeners, Painter } from "./painter.js";

interface FigureProps {
  drawing?: Drawing;
  label?: string;
  /** With these, the figure takes the keyboard too. */
  listeners?: Listeners;
}

const step = (factor: number, x = 0, y = 0) => ({ factor, x, y });

/** What each key does to the view. */
const MOVES = new Map<string, Parameters<Painter["move"]>[0]>([
  ["+", step(2 / 3)],
  ["=", step(2 / 3)],
  ["-", step(3 / 2)],
  ["ArrowLeft", step(1, -0.1)],
  ["ArrowRight", step(1, 0.1)],
  ["ArrowDown", step(1, 0, -0.1)],
  ["ArrowUp", step(1, 0, 0.1)],
  ["0", null],
]);

/** A Vega figure. The last one stays on screen until the next is ready to replace it. */
export function Figure({ drawing, label, listeners }: FigureProps) {
  const { model, trans } = useEnvironment();
  const host = useRef<HTMLDivElement>(null);
  const painter = useRef<Promise<Painter> | null>(null);

  // A plain effect may wait for a frame to pass.
  useLayoutEffect(() => {
    const element = host.current;
    if (!element || (!drawing && !painter.current)) return;
    // Vega is large, and is fetched only when there is something to draw.
    painter.current ??= import("./painter.js").then(({ Painter }) => new Painter(element, listeners ?? {}));
    painter.current
      .then((loaded) => loaded.paint(drawing))
      .catch((error: Error) => {
        painter.current = null;
        const text = trans.__(
          "Could not draw the figure (%1). Change a control to try again, or reload the page.",
          error.message,
        );
        model.update({ notice: { level: "error", text } });
      });
  }, [drawing, listeners, model, trans]);

  useEffect(() => () => void painter.current?.then((loaded) => loaded.paint(undefined)), []);

  const onKeyDown = (event: React.KeyboardEvent) => {
    const move = MOVES.get(event.key);
    if (move === undefined || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    void painter.current?.then((loaded) => loaded.move(move));
  };
  const keyboard = listeners && {
    tabIndex: 0,
    onKeyDown,
    "aria-keyshortcuts": "Plus - 0 ArrowLeft ArrowRight ArrowUp ArrowDown",
  };
  return (
    <div className="nv-Figure" ref={host} role="img" aria-label={label ?? drawing?.spec.description} {...keyboard} />
  );
}

/** Before and after. Other data gets a new figure, so that it does not inherit the zoom. */
export function Preview({ place }: { place: Place }) {
  const { model } = useEnvironment();
  const { preview } = model;
  const figure = preview.outcomes[place]?.figure;
  const listeners = useMemo<Listeners>(
    () => ({
      onZoom: (zoom) => preview.setZoom(place, zoom),
      onPoint: place === "large" ? (at) => preview.readout.pointAt(at) : undefined,
    }),
    [preview, place],
  );
  return (
    <div className="nv-Preview" style={{ minHeight: figure ? undefined : preview.viewports[place]?.height }}>
      <Figure key={model.data?.input.id} drawing={figure} listeners={listeners} />
    </div>
  );
}
