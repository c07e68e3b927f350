// Packs a scenario into the part of an address that browsers never send.

import { Refusal } from "./api.js";

const LARGEST_UNPACKED = 1 << 20;

/** @param {object} state */
export async function pack(state) {
  const packed = new Blob([JSON.stringify(state)])
    .stream()
    .pipeThrough(new CompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(packed).arrayBuffer());
  const text = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return text.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** @param {string} text */
export async function unpack(text) {
  let size = 0;
  const limited = new TransformStream({
    transform(chunk, output) {
      size += chunk.length;
      if (size > LARGEST_UNPACKED) throw new RangeError("too large");
      output.enqueue(chunk);
    },
  });
  try {
    const bytes = Uint8Array.from(atob(text.replaceAll("-", "+").replaceAll("_", "/")), (letter) =>
      letter.charCodeAt(0),
    );
    const unpacked = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
    const state = await new Response(unpacked.pipeThrough(limited)).json();
    if (typeof state.text !== "string") throw new TypeError("no scenario");
    return state;
  } catch {
    throw new Refusal({
      message: "the link is damaged or cut short",
      remedy: "copy the whole of it again",
    });
  }
}
