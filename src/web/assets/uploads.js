// Sends a user's file to the server.

import { Refusal, post, problemOf } from "./api.js";
import { chooseFile } from "./dom.js";
import { schema } from "./outline.js";

/**
 * Asks for a file and sends it. It is settled once a file that was chosen has been dealt with.
 * @param {(name: string, id: string) => unknown} use Gets the name by which a scenario may use it.
 * @param {(problem: import("./api.js").Problem) => void} refuse
 * @param {(name: string) => void} announce That it is on its way.
 * @returns {Promise<void>}
 */
export async function upload(use, refuse, announce) {
  /** @type {File} */
  const file = await new Promise(chooseFile);
  try {
    if (file.size > schema.largest_upload) {
      const message = `${file.name} is larger than the limit of ${schema.largest_upload >> 20} MiB`;
      throw new Refusal({ message, remedy: "gzip it, or use the command line" });
    }
    announce(file.name);
    const { id } = await post("api/v1/files", file);
    await use(file.name.replace(/[/\\:*?"<>|]/g, "-"), id);
  } catch (failure) {
    refuse(problemOf(failure));
  }
}
