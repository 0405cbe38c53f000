/** Folds a cell's messages into its outputs, in the form that a notebook file stores them. */
export function outputsOf(messages) {
  const outputs = [];
  const displays = new Map();
  for (const { type, content } of messages) {
    const last = outputs.at(-1);
    const displayId = content.transient?.display_id;
    if (type === "stream" && last?.name === content.name) {
      last.text += content.text;
    } else if (type === "stream") {
      outputs.push({ name: content.name, output_type: type, text: content.text });
    } else if (type === "error") {
      outputs.push({ ...content, output_type: type });
    } else if (type === "execute_result") {
      outputs.push({ data: content.data, execution_count: content.execution_count, metadata: {}, output_type: type });
    } else if (type === "display_data") {
      outputs.push({ data: content.data, metadata: content.metadata ?? {}, output_type: type });
      if (displayId) displays.set(displayId, outputs.at(-1));
    } else if (type === "update_display_data" && displays.has(displayId)) {
      Object.assign(displays.get(displayId), { data: content.data, metadata: content.metadata ?? {} });
    }
  }
  return outputs;
}

/** All that the outputs hold for the stream "stdout" or "stderr". */
export function streamText(outputs, name) {
  return outputs.flatMap((output) => (output.name === name ? output.text : [])).join("");
}

/** The text of the outputs' errors, as a notebook shows it. */
export function errorText(outputs) {
  return outputs.flatMap((output) => output.traceback ?? []).join("\n");
}
