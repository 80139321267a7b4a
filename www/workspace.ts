import type { Engine } from "./engine/types.js";
import type { Plate } from "./plate/plate.js";
import type { Settings } from "./settings/settings.js";
import type { Notices } from "./shell/notices.js";
import type { Slicing } from "./slicing/slicing.js";

/** What the page's panels and views are built on. */
export interface Workspace {
  engine: Engine;
  settings: Settings;
  plate: Plate;
  slicing: Slicing;
  notices: Notices;
}
