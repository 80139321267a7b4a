import { download } from "../download.js";
import { messageOf } from "../format.js";
import { projectName } from "../plate/names.js";
import type { Workspace } from "../workspace.js";

/** Downloads the project as a 3MF file, with whatever is still being typed or read. */
export async function saveProject({ engine, plate, settings, slicing, notices }: Workspace): Promise<void> {
  notices.clear("export");
  await slicing.inputSettled();
  await slicing.hold("Saving the project", async (signal) => {
    const state = plate.state.value;
    try {
      const bytes = await engine.save(state.document, settings.values.value);
      if (!signal.aborted) download(`${projectName(state)}.3mf`, bytes, "model/3mf");
    } catch (error) {
      notices.show("export", { tone: "error", text: `Can't save the project: ${messageOf(error)}` });
    }
  });
}
