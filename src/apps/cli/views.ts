/** The display options of `weft simulate` and `weft replay`. */

import type { Model } from "../../model/model.ts";
import type { SourceFile } from "../../source/span.ts";
import { chartView } from "../../trace/views/chart.ts";
import { mermaidChart } from "../../trace/views/chart-mermaid.ts";
import { svgChart } from "../../trace/views/chart-svg.ts";
import { textChart } from "../../trace/views/chart-text.ts";
import { type Detail, logView } from "../../trace/views/log.ts";
import { axisOf, sampledView, vcdView, waveView } from "../../trace/views/sampled.ts";
import { sequenceView } from "../../trace/views/sequence.ts";
import { type TableOptions, tableView } from "../../trace/views/table.ts";
import type { View } from "../../trace/views/view.ts";
import { signalsOf } from "../../trace/views/wave.ts";
import { paint } from "./output.ts";
import { chosen, type Destination, probeFor, type RecordOptions, sinkFor } from "./recorders.ts";
import { out, rawByte } from "./streams.ts";

const CHARTS = { text: textChart, svg: svgChart, mermaid: mermaidChart };

export interface ViewOptions extends RecordOptions, Pick<TableOptions, "columns" | "hideColumns" | "hideStatements"> {
  readonly show?: readonly string[];
  readonly table?: boolean;
  readonly chart?: keyof typeof CHARTS;
  readonly skip?: number;
  readonly steps?: number;
  readonly allowC?: boolean;
  readonly cTime?: number;
}

const GROUPS: Partial<Record<string, readonly Detail[]>> = {
  variables: ["globals", "locals"],
  messages: ["sends", "receives"],
  all: ["steps", "globals", "locals", "sends", "receives"],
};

export function detailsOf(names: readonly string[]): Set<Detail> {
  return new Set(names.flatMap((name) => GROUPS[name] ?? (name as Detail)));
}

function vcdFor(destination: Destination, model: Model): View {
  const sink = sinkFor(destination);
  const view = vcdView(model, sink.write);
  return {
    ...view,
    end() {
      view.end?.();
      sink.close();
    },
  };
}

/** With no display option, the view shows just what the model prints. */
export function viewFor(options: ViewOptions, main: SourceFile, whole: Model): View {
  const model = options.signals ? { ...whole, signals: chosen(signalsOf(whole), options) } : whole;
  const { show, table, chart } = options;
  const { write } = out;
  if (options.csv || options.plot)
    return sampledView(model, (recording) => probeFor(options, recording, axisOf(model)));
  if (options.vcd !== undefined) return vcdFor(options.vcd, model);
  if (options.wave) return waveView(model, paint, write);
  if (chart) return chartView(CHARTS[chart], write);
  if (table) return tableView({ ...options, model, main, paint, write });
  if (model.summarise && !show) return sequenceView(model, paint, write);
  return logView({
    model,
    details: detailsOf(show ?? []),
    main,
    paint,
    write,
    print: show ? undefined : write,
    character: rawByte,
  });
}
