import React, { useCallback, useEffect, useLayoutEffect, useRef } from "react";
import type { Place } from "../model/display.js";
import type { Drawing } from "../worker/protocol.js";
import { useEnvironment } from "./context.js";
import type { Painter } from "./painter.js";

interface FigureProps {
  drawing?: Drawing;
  label?: string;
  onZoom?(isZoomed: boolean): void;
}

/** A Vega figure. The last one stays on screen until the next is ready to replace it. */
export function Figure({ drawing, label, onZoom }: FigureProps) {
  const { model, trans } = useEnvironment();
  const host = useRef<HTMLDivElement>(null);
  const painter = useRef<Promise<Painter> | null>(null);

  // A plain effect may wait for a frame to pass.
  useLayoutEffect(() => {
    const element = host.current;
    if (!element || (!drawing && !painter.current)) return;
    // Vega is large, and is fetched only when there is something to draw.
    painter.current ??= import("./painter.js").then(({ Painter }) => new Painter(element, onZoom));
    painter.current
      .then((loaded) => loaded.paint(drawing))
      .catch((error: Error) => {
        painter.current = null;
        model.update({ notice: { level: "error", text: trans.__("Could not draw the figure. %1", error.message) } });
      });
  }, [drawing, onZoom, model, trans]);

  useEffect(() => () => void painter.current?.then((loaded) => loaded.paint(undefined)), []);

  return <div className="nv-Figure" ref={host} role="img" aria-label={label ?? drawing?.spec.description} />;
}

/** Before and after. Other data gets a new figure, so that it does not inherit the zoom. */
export function Preview({ place }: { place: Place }) {
  const { model } = useEnvironment();
  const { outcomes, viewports } = model.preview;
  const figure = outcomes[place]?.figure;
  const onZoom = useCallback(
    (isZoomed: boolean) => place === "large" && model.preview.setZoomed(isZoomed),
    [model, place],
  );
  return (
    <div className="nv-Preview" style={{ minHeight: figure ? undefined : viewports[place]?.height }}>
      <Figure key={model.opened.data?.input.id} drawing={figure} onZoom={onZoom} />
    </div>
  );
}
