#!/usr/bin/env node
/** The `lamella-web` command, which serves the page on this computer. */

import type { AddressInfo } from "node:net";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { serve } from "./serve.js";

const USAGE = "usage: lamella-web [--port N]\nServes the Lamella page on this computer only.";
/** The browser keeps settings by origin, so the port stays the same whenever it is free. */
const USUAL_PORT = 5173;

function chosenPort(): number | undefined {
  const { values } = parseArgs({ options: { port: { type: "string" }, help: { type: "boolean", short: "h" } } });
  if (values.help) {
    console.log(USAGE);
    process.exit(0);
  }
  const port = values.port ?? process.env.PORT;
  return port === undefined ? undefined : Number(port);
}

try {
  const site = fileURLToPath(new URL("../../dist", import.meta.url));
  const port = chosenPort();
  const server = await serve(site, { port: port ?? USUAL_PORT }).catch((error: unknown) => {
    if (port !== undefined) throw error;
    console.error(`Port ${USUAL_PORT} is taken. The browser keeps settings by port, so your saved ones will not show.`);
    return serve(site, { port: 0 });
  });
  console.log(`Lamella is at http://localhost:${(server.address() as AddressInfo).port}/`);
} catch (error) {
  console.error(`error: ${error instanceof Error ? error.message : error}\n${USAGE}`);
  process.exit(2);
}
